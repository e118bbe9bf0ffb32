import { conditionHolds } from '../emulator/cpu/alu';
import { ALWAYS, conditionOf, NEVER, type DecodedOpcode, type Instruction } from '../emulator/cpu/decoder';
import { Op } from '../emulator/cpu/operations';
import type { LineRow, ProgramSymbol } from '../firmware/debug-info';
import type { Target } from '../inspector/target';
import type { FileCoverage } from '../messages/coverage';

const isConditional = ({ form, opcode }: DecodedOpcode): boolean =>
  form.operation === Op.Branch && conditionOf(opcode) !== ALWAYS && conditionOf(opcode) !== NEVER;

/** Counts how often each instruction of one MCU runs, and each branch is taken. */
export class CoverageCounter {
  private readonly counts = new Map<number, { runs: number; taken: number }>();
  private readonly slots: Int32Array;

  constructor(private readonly target: Target) {
    this.slots = target.chip.cpu.registers.slots;
  }

  execute(address: number, instruction: DecodedOpcode): void {
    let counts = this.counts.get(address);
    if (!counts) this.counts.set(address, (counts = { runs: 0, taken: 0 }));
    counts.runs++;
    if (isConditional(instruction) && conditionHolds(this.slots, conditionOf(instruction.opcode))) counts.taken++;
  }

  /** Every file that has code in the image, whether or not any of it has run. */
  result(): FileCoverage[] {
    const { debugInfo, sources } = this.target;
    const code = new Map<string, Map<number, Instruction[]>>(debugInfo.files.map((file) => [file, new Map()]));
    let decodedUpTo = 0;
    for (const row of debugInfo.rows) {
      const lines = code.get(row.file);
      for (const instruction of row.line > 0 ? this.instructionsOf(row, decodedUpTo) : []) {
        if (!lines?.get(row.line)?.push(instruction)) lines?.set(row.line, [instruction]);
        decodedUpTo = instruction.next;
      }
    }
    const files = [...code].filter(([, lines]) => lines.size > 0);
    return mergeCoverage(files.map(([file, lines]) => this.describe(sources.localPath(file) ?? file, lines)));
  }

  private *instructionsOf({ address, end }: LineRow, from: number): Generator<Instruction> {
    for (let next = Math.max(address, from); next < end && this.target.chip.bus.isMemory(next);) {
      const instruction = this.target.instructionAt(next);
      yield instruction;
      next += instruction.form.bytes;
    }
  }

  private describe(path: string, code: ReadonlyMap<number, readonly Instruction[]>): FileCoverage {
    const { debugInfo } = this.target;
    const countsAt = (address: number): { runs: number; taken: number } =>
      this.counts.get(address) ?? { runs: 0, taken: 0 };
    const lines = [...code];
    return {
      path,
      lines: lines.map(([line, instructions]) => {
        // A line has run as often as its busiest instruction, in each function that has a copy of it.
        const copies = new Map<ProgramSymbol | undefined, number>();
        for (const { address } of instructions) {
          const owner = debugInfo.functionAt(address);
          copies.set(owner, Math.max(copies.get(owner) ?? 0, countsAt(address).runs));
        }
        return { line, count: [...copies.values()].reduce((sum, runs) => sum + runs, 0) };
      }),
      branches: lines.flatMap(([line, instructions]) =>
        instructions.filter(isConditional).map(({ address }, index) => {
          const { runs, taken } = countsAt(address);
          return { line, index, taken, notTaken: runs - taken };
        }),
      ),
      functions: lines.flatMap(([line, instructions]) =>
        instructions.flatMap(({ address }) => {
          const owner = debugInfo.functionAt(address);
          return owner?.address === address ? [{ line, name: owner.name, count: countsAt(address).runs }] : [];
        }),
      ),
    };
  }
}

/** Adds up what several runs, or several MCUs, have covered of the same files. */
export function mergeCoverage(files: readonly FileCoverage[]): FileCoverage[] {
  const addCounts = <Item extends { count: number }>(a: Item, b: Item): Item => ({ ...a, count: a.count + b.count });
  const byLine = <Item extends { line: number }>(items: Item[]): Item[] => items.sort((a, b) => a.line - b.line);
  const merged = combine(
    files,
    ({ path }) => path,
    (a, b) => ({
      path: a.path,
      lines: combine([...a.lines, ...b.lines], ({ line }) => line, addCounts),
      functions: combine([...a.functions, ...b.functions], ({ name }) => name, addCounts),
      branches: combine(
        [...a.branches, ...b.branches],
        ({ line, index }) => `${line} ${index}`,
        (one, other) => ({
          ...one,
          taken: one.taken + other.taken,
          notTaken: one.notTaken + other.notTaken,
        }),
      ),
    }),
  );
  return merged
    .sort((a, b) => (a.path < b.path ? -1 : 1))
    .map(({ path, lines, branches, functions }) => ({
      path,
      lines: byLine([...lines]),
      branches: byLine([...branches]),
      functions: byLine([...functions]),
    }));
}

function combine<Item>(
  items: readonly Item[],
  keyOf: (item: Item) => unknown,
  add: (a: Item, b: Item) => Item,
): Item[] {
  const byKey = new Map<unknown, Item>();
  for (const item of items) {
    const known = byKey.get(keyOf(item));
    byKey.set(keyOf(item), known ? add(known, item) : item);
  }
  return [...byKey.values()];
}
