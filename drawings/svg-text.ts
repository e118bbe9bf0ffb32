import { escapeXml } from '../messages/escaping';
import type { IsLit } from './display';
import type { Shape } from './shape';

/** A drawing at one moment: each shape that has a cell gets the class `on` or `dark`. */
export function lit(drawing: Shape, isLit: IsLit): Shape {
  const { attributes, children, cell } = drawing;
  const classes = [attributes.class, isLit(cell) ? 'on' : 'dark'].filter(Boolean).join(' ');
  return {
    ...drawing,
    attributes: cell === undefined ? attributes : { ...attributes, class: classes },
    children: children.map((child) => (typeof child === 'string' ? child : lit(child, isLit))),
  };
}

export function writeSvg(drawing: Shape | string): string {
  if (typeof drawing === 'string') return escapeXml(drawing);
  const { tag, attributes, children } = drawing;
  const opening = [tag, ...Object.entries(attributes).map(([name, value]) => `${name}="${escapeXml(value)}"`)];
  return `<${opening.join(' ')}${children.length === 0 ? '/>' : `>${children.map(writeSvg).join('')}</${tag}>`}`;
}
