// Laying out drawings and words in rows, on a page of a fixed width.
import { shape, type Attributes, type Shape } from './shape';

export const WIDTH = 720;
const [MARGIN, GAP] = [24, 18];
export const ROOM = WIDTH - 2 * MARGIN;
/** Generous, because the reader's font is not known. */
const CHARACTER_WIDTH = 6.8;

export interface Tile {
  readonly width: number;
  readonly height: number;
  readonly shapes: readonly Shape[];
}

const widthOf = (text: string): number => CHARACTER_WIDTH * [...text].length;
export const faint = (text: string): Shape => shape('tspan', { class: 'faint', dx: 6 }, text);

/** A drawing at the width that it wants, if there is room, above its name. */
export function figure(drawing: Shape, wanted: number, caption: string, ground?: Attributes): Tile {
  const [, , across, down] = drawing.attributes.viewBox
    .trim()
    .split(/[\s,]+/)
    .map(Number);
  const ratio = down / across > 0 && down / across < Infinity ? down / across : 1;
  const own = Math.min(wanted, ROOM, WIDTH / ratio);
  const width = Math.min(ROOM, Math.max(own, widthOf(caption)));
  const box = { x: (width - own) / 2, width: own, height: own * ratio };
  return {
    width,
    height: box.height + 20,
    shapes: [
      ...(ground ? [shape('rect', { ...box, rx: 8, fill: ground.fill })] : []),
      shape('svg', { color: ground?.color ?? '#000', ...drawing.attributes, ...box }, ...drawing.children),
      shape('text', { x: width / 2, y: box.height + 16, 'text-anchor': 'middle', 'font-weight': 600 }, caption),
    ],
  };
}

export function note(name: string, state: string, mark?: Shape): Tile {
  const x = mark ? 20 : 0;
  const words = shape('text', { x, y: 11 }, name, faint(state));
  return { width: x + widthOf(name + state) + 6, height: 14, shapes: mark ? [mark, words] : [words] };
}

const spanOf = (row: readonly Tile[]): number => row.reduce((sum, { width }) => sum + width + GAP, -GAP);

function wrap(tiles: readonly Tile[]): Tile[][] {
  const rows: Tile[][] = [];
  for (const tile of tiles) {
    const row = rows.at(-1);
    if (row && spanOf([...row, tile]) <= ROOM) row.push(tile);
    else rows.push([tile]);
  }
  return rows;
}

/** Each group begins a new row, and rows are centred. */
export function layOut(groups: readonly (readonly Tile[])[]): { placed: Shape[]; height: number } {
  let bottom = MARGIN - GAP;
  const placed = groups.flatMap(wrap).flatMap((row) => {
    bottom += GAP + Math.max(...row.map(({ height }) => height));
    return row.map(({ shapes, height }, index) => {
      const x = (WIDTH - spanOf(row)) / 2 + spanOf(row.slice(0, index)) + GAP;
      return shape('g', { transform: `translate(${x.toFixed(1)} ${(bottom - height).toFixed(1)})` }, ...shapes);
    });
  });
  return { placed, height: Math.ceil(bottom + MARGIN) };
}
