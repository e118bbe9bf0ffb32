import {
  digitElements,
  drawCells,
  drawDisplay,
  litOnDigits,
  litOnGlass,
  readDisplay,
  type IsLit,
} from '../../drawings/display';
import type { ArtworkLayout, BoardView, LcdElementLayout } from '../../messages/board';
import { html, setAttribute } from '../dom';
import { draw } from './draw';
import type { Placed, Widget } from './widget';

function signs(label: string, elements: readonly LcdElementLayout[], litIn: (view: BoardView) => IsLit): Widget {
  const { element, light } = draw(drawDisplay(elements));
  return {
    element,
    update(view) {
      light(litIn(view));
      setAttribute(element, 'aria-label', `${label}: ${readDisplay(elements, litIn(view)) || 'blank'}`);
    },
  };
}

function picture(label: string, artwork: ArtworkLayout): Widget {
  const attributes = { ...artwork.attributes, class: 'artwork', role: 'img', 'aria-label': label };
  const { element, light } = draw({ ...artwork, attributes });
  return { element, update: ({ cells }) => light(litOnGlass(cells)) };
}

export function lcdGlass({ label, elements, artwork }: Placed<'lcd'>): Widget {
  const layers = [
    ...(artwork ? [picture(label, artwork)] : []),
    ...(elements.length > 0 ? [signs(label, elements, ({ cells }) => litOnGlass(cells))] : []),
  ];
  return {
    element: html(
      'div',
      { class: artwork ? 'lcd drawn' : 'lcd', title: label },
      ...layers.map(({ element }) => element),
    ),
    update: (view) => layers.forEach((layer) => layer.update(view)),
  };
}

export function sevenSegment({ index, label, digits, colour }: Placed<'sevenSegment'>): Widget {
  const inner = signs(label, digitElements(digits.length), ({ parts }) => litOnDigits(parts[index].patterns));
  return {
    ...inner,
    element: html('div', { class: 'seven-segment', title: label, 'data-colour': colour }, inner.element),
  };
}

/** Every cell, whatever glass is on them. */
export function lcdCells(): Widget {
  const { element, light } = draw(drawCells());
  return {
    element,
    update({ cells }) {
      light(litOnGlass(cells));
      const digits = cells.map((cell) => cell.toString(16)).join('');
      setAttribute(element, 'aria-label', `LCD cells, a hex digit for each SEG line: ${digits}`);
    },
  };
}
