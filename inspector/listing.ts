import { hex, hexDigits, range } from '../emulator/core/format';
import { disassemble } from '../emulator/cpu/disassembler';
import type { Target } from './target';

export interface ListingLine {
  readonly address: number;
  /** Missing where there is no memory. */
  readonly code?: { readonly bytes: string; readonly text: string };
}

const LONGEST_INSTRUCTION = 6;
/** Decoding that starts in the middle of an instruction soon falls into step. */
const RUN_UP = 32;

/** `count` lines, beginning `offset` instructions after (or before) the one at `anchor`. */
export function listing(target: Target, anchor: number, offset: number, count: number): ListingLine[] {
  const before = offset < 0 ? linesBefore(target, anchor, -offset) : [];
  const after: ListingLine[] = [];
  for (let address = anchor; after.length < offset + count;) {
    const { line, next } = lineAt(target, address, Infinity);
    after.push(line);
    address = next;
  }
  return [...before, ...after.slice(Math.max(0, offset))].slice(0, count);
}

function linesBefore(target: Target, anchor: number, count: number): ListingLine[] {
  const lines: ListingLine[] = [];
  for (let address = anchor - count * LONGEST_INSTRUCTION - RUN_UP; address < anchor;) {
    const { line, next } = lineAt(target, address, anchor);
    lines.push(line);
    address = next;
  }
  return lines.slice(-count);
}

/** What looks like an instruction, but would swallow the start of another, is shown as data. */
export function lineAt(target: Target, address: number, knownStart: number): { line: ListingLine; next: number } {
  const { chip, debugInfo } = target;
  if (address < 0 || address >= 2 ** 32 || !chip.bus.isMemory(address)) return { line: { address }, next: address + 2 };

  const instruction = target.instructionAt(address);
  const isStart = (inner: number): boolean =>
    inner === knownStart || debugInfo.functionAt(inner)?.address === inner || debugInfo.rowAt(inner)?.address === inner;
  const isData = range(instruction.halfwords.length - 1).some((index) => isStart(address + 2 + 2 * index));
  const halfwords = isData ? [instruction.opcode] : instruction.halfwords;
  const name = (other: number): string | undefined => debugInfo.nameOf(other) ?? chip.io.nameAt(other);
  const code = {
    bytes: halfwords.map((halfword) => hexDigits(halfword, 4)).join(' '),
    text: isData ? `.DATA.H ${hex(instruction.opcode, 4)}` : disassemble(instruction, name),
  };
  return { line: { address, code }, next: address + 2 * halfwords.length };
}
