// What S-records and Intel HEX have in common: lines of hex digits, with a length and a checksum.
import { InputError } from '../../emulator/core/errors';
import { hexDigits } from '../../emulator/core/format';
import { filledLines } from '../text';

/** Enough for 16 MB in records of 8 bytes. */
const MOST_RECORDS = 2_100_000;

export interface RecordLine {
  readonly text: string;
  /** Such as `line 12`. */
  readonly origin: string;
}

/** The lines that are neither blank nor comments, without the space around them. */
export function* recordLines(text: string): Generator<RecordLine> {
  let count = 0;
  for (const [line, number] of filledLines(text)) {
    // Trimming also removes the byte-order mark of a second file that was appended.
    const trimmed = line.includes('\0') ? line.replaceAll('\0', '').trim() : line;
    if (trimmed === '' || /^(;|#|\/\/)/.test(trimmed)) continue;
    if (++count > MOST_RECORDS)
      throw new InputError(`line ${number}: a file may have at most ${MOST_RECORDS} records.`);
    yield { text: trimmed, origin: `line ${number}` };
  }
}

export const damaged = ({ origin }: RecordLine, fault: string): InputError =>
  new InputError(`${origin}: ${fault}. The file is damaged; convert it again.`);

/**
 * The bytes of a record from `start` on, without their checksum. The first byte counts all but `uncounted` of them,
 * and with the checksum they add up to `sum`.
 */
export function recordBytes(line: RecordLine, start: number, uncounted: number, sum: number): Uint8Array {
  const digits = line.text.slice(start);
  const stray = /[^0-9a-f]/i.exec(digits);
  if (stray) throw damaged(line, `${JSON.stringify(stray[0])} in column ${start + stray.index + 1} is not a hex digit`);

  const length = parseInt(digits.slice(0, 2).padEnd(2, '0'), 16) + uncounted;
  if (digits.length !== 2 * length) {
    const fault = digits.length < 2 * length ? 'is truncated' : 'is too long';
    throw damaged(
      line,
      `the record ${fault}: it has ${digits.length} hex digits, but its length calls for ${2 * length}`,
    );
  }
  const all = Uint8Array.from({ length }, (_, index) => parseInt(digits.slice(2 * index, 2 * index + 2), 16));
  const bytes = all.subarray(0, -1);
  const expected = bytes.reduce((rest, byte) => (rest - byte) & 0xff, sum);
  if (all[length - 1] !== expected) {
    throw damaged(line, `checksum is ${hexDigits(all[length - 1], 2)}, expected ${hexDigits(expected, 2)}`);
  }
  return bytes;
}

export const bigEndian = (bytes: Uint8Array): number => bytes.reduce((value, byte) => value * 256 + byte, 0);
