import type { Bus } from '../core/bus';
import type { Diagnostics } from '../core/diagnostics';
import { formatAddress } from '../core/format';
import { Page } from '../core/memory';
import type { Persistent } from '../core/snapshot';
import type { Engine } from './engines';
import { Exceptions, NMI_LEVEL, Vector } from './exceptions';
import { createInterpreter } from './interpreter';
import { awaitedByOpcode } from './predecoded';
import { Branch, REGISTER_NAMES, RegisterFile, Slot, Status, type RegisterName } from './registers';
import { Overflow, StackGuard } from './stack-guard';
import { Translator } from './translator/translator';

/** Lets a debugger look at instructions before they execute. */
export interface ExecutionWatch {
  /** Whether to stop before the instruction at this address. May be asked about others than the watched ones. */
  shouldStop(address: number): boolean;
  /** Whether it is waiting to stop at the very next instruction. */
  readonly wantsStop?: boolean;
}

/** Code that the emulator provides itself. It sets the registers, PC included, as the real code would leave them. */
export type BuiltInRoutine = () => void;

interface CpuState {
  registers: Record<RegisterName, number>;
  cycles: number;
  instructions: number;
  branchTarget: number;
  hazards: number;
  exceptions: Exceptions['state'];
}

const RESET_TBR = 0xffc00;
/** Keeps the count of instructions within the translator's meter. */
const LONGEST_BUDGET = 1 << 20;
const NO_OPCODE = -1;

/** The FR60 core (manual chapters 4 to 7). An instruction takes effect in its first cycle, and then keeps the CPU busy. */
export class Cpu implements Persistent<CpuState> {
  readonly registers: RegisterFile;
  readonly exceptions = new Exceptions(this);
  readonly stackGuard = new StackGuard(this);
  readonly builtIn = new Map<number, BuiltInRoutine>();
  instructions = 0;
  readonly translator?: Translator;

  /** Offered each INT instruction first. Returns whether it has dealt with it. */
  hostCall?: (vector: number) => boolean;

  /** A page is fetched from without further checks if, of these attributes, it has `Fetch` alone. */
  fetchMask: number = Page.Fetch | Page.Timed;
  /** The chip's own debug unit. Gives the vector of an exception to take in place of the instruction at an address. */
  checkFetch?: (address: number) => number | undefined;
  watch?: ExecutionWatch;
  /** Told of each instruction as it begins, while `fetchMask` is 0. */
  tracer?: (address: number, opcode: number) => void;
  /** Set when the watch asks to stop. Whoever runs the CPU clears it. */
  stopRequested = false;

  /** The cycle at which the budget runs out. */
  private budgetEnd = 0;
  private readonly execute: () => number;

  constructor(
    readonly bus: Bus,
    readonly diagnostics: Diagnostics,
    engine: Engine,
  ) {
    this.registers = new RegisterFile(bus.memory.cpuSlots);
    const translator = (this.translator = engine === 'translator' ? new Translator(this) : undefined);
    this.execute = translator ? (): number => translator.run() : createInterpreter(this);
  }

  /** The cycle at which the current instruction started or, between instructions, at which the next will. */
  get cycles(): number {
    return this.budgetEnd - this.registers.slots[Slot.Budget];
  }

  set cycles(cycle: number) {
    this.setBudget(cycle, 0);
  }

  get pc(): number {
    return this.registers.slots[Slot.PC] >>> 0;
  }

  get hasCode(): boolean {
    return this.bus.isExecutable(this.pc) || this.builtIn.has(this.pc);
  }

  /** Where execution goes after the next instruction, if that is in a delay slot. */
  get delayedTarget(): number | undefined {
    const target = this.registers.slots[Slot.BranchTarget];
    return target === Branch.None ? undefined : target >>> 0;
  }

  get(name: RegisterName): number {
    return this.registers.read(REGISTER_NAMES.indexOf(name)) >>> 0;
  }

  /** Setting PC abandons a delayed branch. */
  set(name: RegisterName, value: number): void {
    this.registers.write(REGISTER_NAMES.indexOf(name), value);
    if (name === 'pc') this.registers.slots[Slot.BranchTarget] = Branch.None;
    this.yield();
  }

  /** Assumed: the registers that the manual leaves undefined become 0. */
  reset(): void {
    const { slots } = this.registers;
    this.yield();
    slots.fill(0, 0, Slot.Cost);
    slots[Slot.PS] = NMI_LEVEL << Status.IlmShift;
    slots[Slot.TBR] = RESET_TBR;
    slots[Slot.BranchTarget] = Branch.None;
    Object.assign(this.exceptions.state, { nmiPending: false, pendingBreak: null, debugFrame: null });
  }

  /** Executes whatever starts before the given cycle, unless something calls `yield` first. */
  run(untilCycle: number): void {
    const { slots } = this.registers;
    const { exceptions } = this;
    const start = this.cycles;
    this.stackGuard.choose();
    const inDelaySlot = slots[Slot.BranchTarget] !== Branch.None;
    const entryCycles = inDelaySlot ? 0 : exceptions.acceptInterrupt();
    if (entryCycles > 0) {
      this.cycles = start + entryCycles;
      this.translator?.arrive(slots[Slot.PC]);
      return;
    }

    // An interrupt may be waiting for the end of a delay slot.
    const { tracing } = exceptions;
    const budget = tracing || inDelaySlot ? 1 : Math.min(untilCycle - start, LONGEST_BUDGET);
    this.setBudget(start, budget);
    const executed = this.execute();
    this.instructions += executed;
    this.yield();
    // Translated code forgets the hazards that hold nothing up, so neither engine keeps them.
    if (slots[Slot.Hazards] !== 0) slots[Slot.Hazards] &= awaitedByOpcode(this.bus.fetch(slots[Slot.PC]));

    if (tracing && executed > 0 && slots[Slot.BranchTarget] === Branch.None)
      this.cycles += exceptions.enterDebugHandler(Vector.StepTrace);
  }

  /** Makes `run` return after the current instruction, because something it depends on has changed. */
  yield(): void {
    this.setBudget(this.cycles, 0);
  }

  push(value: number): void {
    this.bus.writeWord(this.lowerStack(4), value);
  }

  /** Returns the new stack pointer. */
  lowerStack(bytes: number): number {
    const { slots } = this.registers;
    const top = (slots[Slot.SP] = (slots[Slot.SP] - bytes) | 0);
    if ((slots[Slot.StackLimit] + ~top) >>> 0 < Overflow.Reach) this.stackGuard.report();
    return top;
  }

  pop(): number {
    const { slots } = this.registers;
    const value = this.bus.readWord(slots[Slot.SP]);
    slots[Slot.SP] += 4;
    return value;
  }

  /** Fetches from a page that is watched or holds no ordinary code. Negative if there is nothing to interpret. */
  fetchWithCare(address: number): number {
    if (this.watch?.shouldStop(address)) {
      this.stopRequested = true;
      return NO_OPCODE;
    }
    const vector = this.delayedTarget === undefined ? this.checkFetch?.(address) : undefined;
    if (vector !== undefined) {
      this.cycles += this.exceptions.enterDebugHandler(vector);
      return NO_OPCODE;
    }
    if (this.bus.isExecutable(address)) {
      const opcode = this.bus.fetch(address);
      this.tracer?.(address, opcode);
      return opcode;
    }

    const routine = this.builtIn.get(address);
    if (routine) {
      this.registers.slots[Slot.Cost] = 1;
      this.registers.slots[Slot.Hazards] = 0;
      routine();
      this.instructions++;
      this.cycles += this.registers.slots[Slot.Cost];
    } else {
      // The chip would execute whatever floats on the bus. Staying put keeps the evidence, and lets a watchdog bite.
      const problem = this.bus.memory.isFlash(address)
        ? `The flash is busy, so there is no code at ${formatAddress(address)}. Program it from RAM, with interrupts off.`
        : `There is no code at ${formatAddress(address)}. The CPU waits there for a reset.`;
      this.diagnostics.fail('fetch', problem);
      this.cycles = this.budgetEnd;
    }
    return NO_OPCODE;
  }

  private setBudget(now: number, budget: number): void {
    const { slots } = this.registers;
    slots[Slot.BudgetEnd] = this.budgetEnd = now + budget;
    slots[Slot.Budget] = budget;
  }

  save(): CpuState {
    const { slots } = this.registers;
    return {
      registers: Object.fromEntries(REGISTER_NAMES.map((name) => [name, this.get(name)])) as CpuState['registers'],
      cycles: this.cycles,
      instructions: this.instructions,
      branchTarget: slots[Slot.BranchTarget],
      hazards: slots[Slot.Hazards],
      exceptions: this.exceptions.state,
    };
  }

  load(saved: CpuState): void {
    const { slots } = this.registers;
    this.set('ps', saved.registers.ps);
    for (const name of REGISTER_NAMES) this.set(name, saved.registers[name]);
    this.cycles = saved.cycles;
    this.instructions = saved.instructions;
    slots[Slot.BranchTarget] = saved.branchTarget;
    slots[Slot.Hazards] = saved.hazards;
    Object.assign(this.exceptions.state, saved.exceptions);
  }
}
