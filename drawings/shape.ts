import type { ArtworkLayout } from '../messages/board';

/** An SVG element as plain data. With a cell, it is lit only while that is. */
export type Shape = ArtworkLayout;
export type Attributes = Readonly<Record<string, string | number>>;

export const shape = (tag: string, attributes: Attributes = {}, ...children: (Shape | string)[]): Shape => ({
  tag,
  attributes: Object.fromEntries(Object.entries(attributes).map(([name, value]) => [name, String(value)])),
  children,
});

/** `cells` has a number for each SEG line or LED digit, with `perLine` cells in its low bits. */
export const litIn =
  (cells: readonly number[], perLine: number) =>
  (cell: number | null | undefined): boolean =>
    typeof cell === 'number' && ((cells[Math.floor(cell / perLine)] >> (cell % perLine)) & 1) === 1;

export const range = (count: number): number[] => Array.from({ length: count }, (_, index) => index);
