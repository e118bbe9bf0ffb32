// The shapes of digits and characters, and what they read as.

export type GlyphKind = 'digit' | 'character';

export const GLYPH = { pitch: 43, height: 54 };

const across = (y: number): string => `M4.5,${y} l3,-3 h15 l3,3 l-3,3 h-15 Z`;
const down = (x: number, y: number): string => `M${x},${y + 1.5} l3,3 v15 l-3,3 l-3,-3 v-15 Z`;
const POINT = 'M32,49 h5 v5 h-5 Z';

/** A thin stroke from one point to another. */
function stroke(x1: number, y1: number, x2: number, y2: number): string {
  const scale = 1.7 / Math.hypot(x2 - x1, y2 - y1);
  const [dx, dy] = [(y1 - y2) * scale, (x2 - x1) * scale];
  return `M${x1 + dx},${y1 + dy} L${x2 + dx},${y2 + dy} L${x2 - dx},${y2 - dy} L${x1 - dx},${y1 - dy} Z`;
}

// prettier-ignore
export const GLYPH_PATHS = {
  /** a to g, and the point. */
  digit: [across(3), down(27, 3), down(27, 27), across(51), down(3, 27), down(3, 3), across(27), POINT],
  /** a to f; the left and right halves of g; the three upper strokes and the three lower, from the left; the point. */
  character: [
    stroke(4, 2, 26, 2), stroke(28, 4, 28, 26), stroke(28, 28, 28, 50), stroke(4, 52, 26, 52), stroke(2, 28, 2, 50),
    stroke(2, 4, 2, 26), stroke(4.5, 27, 14.2, 27), stroke(15.8, 27, 25.5, 27),
    stroke(6, 6, 11.2, 23.5), stroke(15, 5, 15, 24), stroke(24, 6, 18.8, 23.5),
    stroke(6, 48, 11.2, 30.5), stroke(15, 30, 15, 49), stroke(24, 48, 18.8, 30.5), POINT,
  ],
};

// prettier-ignore
const READINGS: Record<GlyphKind, Partial<Record<number, string>>> = {
  digit: {
    0x00: ' ', 0x3f: '0', 0x06: '1', 0x5b: '2', 0x4f: '3', 0x66: '4', 0x6d: '5', 0x7d: '6', 0x07: '7', 0x27: '7',
    0x7f: '8', 0x6f: '9', 0x77: 'A', 0x7c: 'b', 0x39: 'C', 0x5e: 'd', 0x79: 'E', 0x71: 'F', 0x40: '-',
    0x67: '9', 0x58: 'c', 0x3d: 'G', 0x76: 'H', 0x74: 'h', 0x1e: 'J', 0x38: 'L', 0x54: 'n', 0x5c: 'o', 0x73: 'P',
    0x50: 'r', 0x78: 't', 0x3e: 'U', 0x1c: 'u', 0x6e: 'y', 0x08: '_', 0x63: '°',
  },
  character: {
    0x0000: ' ', 0x0c3f: '0', 0x0006: '1', 0x00db: '2', 0x00cf: '3', 0x00e6: '4', 0x00ed: '5', 0x00fd: '6', 0x0007: '7',
    0x00ff: '8', 0x00ef: '9', 0x00f7: 'A', 0x128f: 'B', 0x0039: 'C', 0x120f: 'D', 0x00f9: 'E', 0x0071: 'F', 0x00bd: 'G',
    0x00f6: 'H', 0x1209: 'I', 0x001e: 'J', 0x2470: 'K', 0x0038: 'L', 0x0536: 'M', 0x2136: 'N', 0x003f: 'O', 0x00f3: 'P',
    0x203f: 'Q', 0x20f3: 'R', 0x1201: 'T', 0x003e: 'U', 0x0c30: 'V', 0x2836: 'W', 0x2d00: 'X', 0x1500: 'Y', 0x0c09: 'Z',
    0x00c0: '-',
  },
};

/** A pattern that is no known sign reads as a question mark. */
export function readGlyph(kind: GlyphKind, lit: readonly boolean[]): string {
  const point = GLYPH_PATHS[kind].length - 1;
  const pattern = lit.slice(0, point).reduce((bits, isLit, index) => bits | (Number(isLit) << index), 0);
  return (READINGS[kind][pattern] ?? '?') + (lit[point] ? '.' : '');
}
