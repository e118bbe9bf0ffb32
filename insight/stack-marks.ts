import { formatAddress } from '../emulator/core/format';
import { listedRegisters, overwritesRegister, type DecodedOpcode } from '../emulator/cpu/decoder';
import { Op } from '../emulator/cpu/operations';
import { Slot, Status } from '../emulator/cpu/registers';
import type { Image } from '../firmware/image';
import type { Target } from '../inspector/target';

/** The most that has been used of one stack. */
export interface StackMark {
  /** The variable that holds it, or else which stack pointer it is for. */
  readonly name: string;
  readonly top: number;
  /** In bytes, both. The size reaches down to the nearest thing that is known to lie below it. */
  readonly used: number;
  readonly size?: number;
  /** The function that went deepest. */
  readonly deepestIn: string;
}

interface Stack {
  top: number;
  lowest: number;
  deepestAt: number;
  readonly isUsers: boolean;
}

/** Code that uses R15 for something else could make a new one with each instruction. */
const MOST_STACKS = 256;
const ALWAYS_ON_STACK = (1 << Slot.SP) | (1 << Slot.FP);

/**
 * Follows the stack pointer of one MCU. As long as each value is worked out from the one before, it is the same stack.
 * A value from anywhere else leads to the stack that it lies in, or begins a new one, as a task's does.
 */
export class StackMarks {
  private readonly stacks: Stack[] = [];
  private current?: Stack;
  private wasLoaded = true;
  /** A bit for each register whose value has come from the stack pointer. */
  private derived = ALWAYS_ON_STACK;
  private lastAddress = 0;
  private readonly slots: Int32Array;

  constructor(
    private readonly target: Target,
    private readonly limits: NonNullable<Image['stackLimits']> = [],
  ) {
    const { cpu, wasReset } = target.chip;
    this.slots = cpu.registers.slots;
    wasReset.add(() => (this.wasLoaded = true));
    cpu.exceptions.entering.add(() => {
      this.look();
      if (this.current?.isUsers) this.switchTo(cpu.get('ssp'), false);
    });
  }

  execute(address: number, instruction: DecodedOpcode): void {
    this.look();
    this.lastAddress = address;
    const { form, i, j } = instruction;
    if (overwritesRegister(form)) {
      const isDerived = form.operation === Op.Move && j <= Slot.SP && (this.derived & (1 << j)) !== 0;
      this.derived = (this.derived & ~(1 << i)) | (Number(isDerived) << i) | ALWAYS_ON_STACK;
      this.wasLoaded = i === Slot.SP && !isDerived;
    } else if (form.operation === Op.WriteDedicated || form.operation === Op.PopDedicated) {
      this.wasLoaded = j === (this.current?.isUsers ? Slot.USP : Slot.SSP);
    } else if (form.operation === Op.PopMany) {
      this.wasLoaded = listedRegisters(instruction).includes(Slot.SP);
    }
  }

  /** From the highest in memory down. */
  result(): StackMark[] {
    const { debugInfo } = this.target;
    this.look();
    const stacks = this.stacks.filter(({ top, lowest }) => lowest < top).sort((a, b) => b.top - a.top);
    return stacks.map(({ top, lowest, deepestAt, isUsers }) => {
      const holder = debugInfo.symbols.findLast(
        ({ kind, address, size }) => kind === 'variable' && address < top && top <= address + size,
      );
      const floors = [...this.limits, ...(holder ? [holder] : [])].map(({ address }) => address);
      const below = [...floors, ...stacks.map((other) => other.top)].filter((address) => address < top);
      const end = below.length > 0 ? Math.max(...below) : undefined;
      return {
        name: holder?.name ?? (isUsers ? 'user stack' : 'system stack'),
        top,
        used: top - lowest,
        size: end === undefined ? undefined : top - end,
        deepestIn: debugInfo.functionAt(deepestAt)?.name ?? formatAddress(deepestAt),
      };
    });
  }

  private look(): void {
    const [pointer, isUsers] = [this.slots[Slot.SP] >>> 0, (this.slots[Slot.PS] & Status.S) !== 0];
    if (this.wasLoaded || (this.current && this.current.isUsers !== isUsers)) this.switchTo(pointer, isUsers);
    const { current } = this;
    if (!current) return;
    if (pointer < current.lowest) [current.lowest, current.deepestAt] = [pointer, this.lastAddress];
    else if (pointer > current.top) current.top = pointer;
  }

  private switchTo(pointer: number, isUsers: boolean): void {
    const { stacks } = this;
    this.wasLoaded = false;
    this.current = stacks.find((stack) => stack.isUsers === isUsers && stack.lowest <= pointer && pointer <= stack.top);
    if (this.current || stacks.length === MOST_STACKS) return;
    stacks.push((this.current = { top: pointer, lowest: pointer, deepestAt: this.lastAddress, isUsers }));
  }
}

/** The deeper mark of each stack. */
export function mergeStackMarks(marks: readonly StackMark[]): StackMark[] {
  const deepest = new Map<string, StackMark>();
  for (const mark of marks) {
    const key = `${mark.name} ${mark.top}`;
    if (mark.used > (deepest.get(key)?.used ?? 0)) deepest.set(key, mark);
  }
  return [...deepest.values()];
}
