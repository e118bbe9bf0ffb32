// LCD glass and LED digits: how they look, and what they say.
import type { LcdElementLayout } from '../messages/board';
import { GLYPH, GLYPH_PATHS, readGlyph } from './glyphs';
import { litIn, range, shape, type Shape } from './shape';

type Elements = readonly LcdElementLayout[];
export type IsLit = ReturnType<typeof litIn>;

export const litOnGlass = (cells: readonly number[]): IsLit => litIn(cells, 4);
export const litOnDigits = (patterns: readonly number[] = []): IsLit => litIn(patterns, 8);

/** LED digits as if they were glass with eight cells each. */
export const digitElements = (count: number): Elements =>
  range(Math.max(1, count)).map((digit) => ({ kind: 'digit', row: 1, cells: range(8).map((bit) => 8 * digit + bit) }));

const MARGIN = 10;
/** That of a row with no digit in it. */
const LOW_ROW = 22;

const isGlyph = ({ kind }: LcdElementLayout): boolean => kind === 'digit' || kind === 'character';

const rowsOf = (elements: Elements): Elements[] =>
  [...new Set(elements.map(({ row }) => row))]
    .sort((a, b) => a - b)
    .map((row) => elements.filter((element) => element.row === row));

function drawElement({ kind, cells, text = '' }: LcdElementLayout): { drawing: Shape; width: number } {
  const wired = (segment: Shape, index: number): Shape => ({ ...segment, cell: cells.at(index) ?? undefined });
  if (kind === 'icon') {
    const width = 14 + 11 * [...text].length;
    return {
      width,
      drawing: wired(shape('text', { class: 'segment icon', x: width / 2, y: GLYPH.height / 2 }, text), 0),
    };
  }
  if (kind === 'bar') {
    const pitch = cells.length > 24 ? 6 : 13;
    const steps = cells.map((_, step) =>
      shape('rect', { class: 'segment', x: 6 + step * pitch, y: 18, width: pitch - 3, height: 18, rx: 1 }),
    );
    return { width: 9 + cells.length * pitch, drawing: shape('g', {}, ...steps.map(wired)) };
  }
  const paths = GLYPH_PATHS[kind].map((d) => shape('path', { class: 'segment', d }));
  return { width: GLYPH.pitch, drawing: shape('g', { transform: 'translate(4 0) skewX(-6)' }, ...paths.map(wired)) };
}

/** Rows of elements, each centred. */
export function drawDisplay(elements: Elements): Shape {
  const rows = rowsOf(elements).map((row) => {
    const signs = row.map(drawElement);
    return {
      signs,
      width: signs.reduce((sum, { width }) => sum + width, 0),
      height: row.some(isGlyph) ? GLYPH.height : LOW_ROW,
    };
  });
  const width = Math.max(...rows.map((row) => row.width)) + 2 * MARGIN;
  let y = MARGIN;
  const placed = rows.flatMap((row) => {
    const top = y + (row.height - GLYPH.height) / 2;
    let x = (width - row.width) / 2;
    y += row.height + MARGIN;
    return row.signs.map((sign) => {
      x += sign.width;
      return shape('g', { transform: `translate(${x - sign.width} ${top})` }, sign.drawing);
    });
  });
  return shape('svg', { viewBox: `0 0 ${width} ${y}`, width, role: 'img' }, ...placed);
}

/** Such as `120  0.05, km/h`, with a comma between rows. */
export function readDisplay(elements: Elements, isLit: IsLit): string {
  const read = ({ kind, cells, text }: LcdElementLayout): string => {
    const lit = cells.map(isLit);
    if (kind === 'bar') return ` ${text ?? 'bar'} ${lit.filter(Boolean).length}/${lit.length} `;
    return kind !== 'icon' ? readGlyph(kind, lit) : lit[0] ? ` ${text ?? ''} ` : '';
  };
  return rowsOf(elements)
    .map((row) => row.map(read).join('').trim())
    .filter(Boolean)
    .join(', ');
}

const [SEGMENTS, COMMONS] = [40, 4];
const CELL_PITCH = 12;

/** Every crossing of a SEG and a COM line, in groups of eight columns, which are one port each. */
export function drawCells(): Shape {
  const columnAt = (segment: number): number => 36 + segment * CELL_PITCH + 4 * Math.floor(segment / 8);
  const rowAt = (common: number): number => 14 + common * CELL_PITCH;
  const cells = range(SEGMENTS * COMMONS).map((cell) => {
    const [segment, common, size] = [Math.floor(cell / COMMONS), cell % COMMONS, CELL_PITCH - 2];
    const box = { class: 'cell', x: columnAt(segment), y: rowAt(common), width: size, height: size, rx: 2 };
    return { ...shape('rect', box, shape('title', {}, `SEG${segment}, COM${common}`)), cell };
  });
  return shape(
    'svg',
    { class: 'cells', viewBox: `0 0 ${columnAt(SEGMENTS) - 4} ${rowAt(COMMONS)}`, role: 'img' },
    ...range(COMMONS).map((common) => shape('text', { x: 0, y: rowAt(common) + 8.5 }, `COM${common}`)),
    ...range(SEGMENTS / 8).map((group) => shape('text', { x: columnAt(8 * group), y: 9 }, `SEG${8 * group}`)),
    ...cells,
  );
}
