import type { IsLit } from '../../drawings/display';
import type { Shape } from '../../drawings/shape';
import { svg } from '../dom';

/** Makes the elements of a drawing. `light` gives each that has a cell the class `on` or `dark`. */
export function draw(drawing: Shape): { element: SVGElement; light: (isLit: IsLit) => void } {
  const wired: [SVGElement, number][] = [];
  const make = ({ tag, attributes, children, cell }: Shape): SVGElement => {
    const element = svg(
      tag as 'g',
      attributes,
      ...children.map((child) => (typeof child === 'string' ? child : make(child))),
    );
    if (cell !== undefined) wired.push([element, cell]);
    return element;
  };
  return {
    element: make(drawing),
    light(isLit) {
      for (const [{ classList }, cell] of wired) classList.toggle('dark', !classList.toggle('on', isLit(cell)));
    },
  };
}
