// Finds the code that becomes one function: what branches can reach from an address, without entering calls.
import { ALWAYS, conditionOf, isCall, NEVER, type Instruction } from '../decoder';
import { BRANCHES } from '../instruction-table';
import { Op } from '../operations';
import { isTranslatable } from './semantics';

/** An instruction, with its delay slot if it has one. */
export interface Step {
  readonly instruction: Instruction;
  readonly slot?: Instruction;
  /** The address after both. */
  readonly next: number;
}

/** It is entered only at its start, but conditional branches may leave it early. */
export interface Block {
  readonly address: number;
  readonly steps: readonly Step[];
}

export interface Region {
  /** In order of address. */
  readonly blocks: readonly Block[];
  /** Every halfword that has had a say in it. */
  readonly halfwords: ReadonlySet<number>;
}

export interface CodeSource {
  /** Undefined where the interpreter has to fetch for itself. */
  instructionAt(address: number): Instruction | undefined;
  /** Where an indirect jump is thought to lead. A wrong guess costs only time. */
  casesOf(jump: number): Iterable<number>;
}

/** Near the end of a budget, a block that might not fit is interpreted. */
const LONGEST_BLOCK = 24;

export function branchTargetOf({ form, opcode, constant }: Instruction): number | undefined {
  return form.operation === Op.Branch && conditionOf(opcode) !== NEVER ? constant : undefined;
}

/** Whether the next instruction may follow at once. */
export function fallsThrough({ form, opcode }: Instruction): boolean {
  return form.operation === Op.Branch ? conditionOf(opcode) !== ALWAYS : !BRANCHES.has(form.operation);
}

export function findRegion(source: CodeSource, root: number, mostSteps: number): Region {
  const steps = new Map<number, Step>();
  const halfwords = new Set<number>();
  const starts = new Set([root]);

  const read = (address: number): Instruction | undefined => {
    const instruction = source.instructionAt(address);
    for (let at = address; at < (instruction?.next ?? address + 2); at += 2) halfwords.add(at);
    return instruction && isTranslatable(instruction) ? instruction : undefined;
  };
  const stepAt = (address: number): Step | undefined => {
    const instruction = read(address);
    if (!instruction?.form.delayed) return instruction && { instruction, next: instruction.next };
    const slot = read(instruction.next);
    return slot?.form.fitsDelaySlot ? { instruction, slot, next: slot.next } : undefined;
  };

  // A set's iterator also visits what is added on the way.
  for (const start of starts) {
    let [address, length] = [start, 0];
    while (!steps.has(address) && steps.size < mostSteps && length++ < LONGEST_BLOCK) {
      const step = stepAt(address);
      if (!step) break;
      steps.set(address, step);
      for (const other of laterStarts(source, step, steps)) starts.add(other);
      if (!fallsThrough(step.instruction)) break;
      address = step.next;
      if (steps.has(address) || length === LONGEST_BLOCK) starts.add(address);
    }
  }

  const blocks = [...starts]
    .sort((a, b) => a - b)
    .flatMap((address): Block[] => {
      const own: Step[] = [];
      for (let step = steps.get(address); step; step = steps.get(step.next)) {
        own.push(step);
        if (starts.has(step.next) || !fallsThrough(step.instruction)) break;
      }
      return own.length > 0 ? [{ address, steps: own }] : [];
    });
  return { blocks, halfwords };
}

/** Where else a step may lead. */
function laterStarts(source: CodeSource, { instruction, next }: Step, known: ReadonlyMap<number, Step>): number[] {
  const target = branchTargetOf(instruction);
  if (target !== undefined) return [target];
  if (isCall(instruction.form)) return [next];
  if (instruction.form.operation !== Op.Jump) return [];

  const loaded = [4, 6]
    .map((bytes) => known.get(instruction.address - bytes))
    .find((step) => step?.next === instruction.address);
  if (loaded?.instruction.i === instruction.i && loaded.instruction.form.bytes > 2)
    return [(loaded.instruction.constant & ~1) >>> 0];
  return [...source.casesOf(instruction.address)];
}
