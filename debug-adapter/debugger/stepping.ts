import type { Cpu } from '../../emulator/cpu/cpu';
import { isCall } from '../../emulator/cpu/decoder';
import { Op } from '../../emulator/cpu/operations';
import { covers, type Scope } from '../../firmware/scopes';
import type { Place } from '../../inspector/call-stack';
import { isSameLine, lineWithin } from '../../inspector/frames';
import type { Target } from '../../inspector/target';

/** A function may return with this many bytes more off the stack than it was called with. */
const STACK_SLACK = 64;

export const placeOf = (cpu: Cpu): Place => ({ pc: cpu.pc, sp: cpu.get('r15') });

export function isAt(cpu: Cpu, { pc, sp }: Place): boolean {
  return cpu.pc === pc && (cpu.get('r15') - sp) >>> 0 <= STACK_SLACK;
}

/**
 * A step, told as a story: it yields what it is waiting for, and goes on just before the instruction there.
 * When it returns, the step is over. It may then say how many inlined calls are to be shown as not yet entered.
 */
export type Plan<Result = number | void> = Generator<Place | 'next instruction', Result, void>;

/** Follows a plan while the chip runs. Interrupt handlers run through without the plan seeing them. */
export class Step {
  hiddenCalls = 0;
  private awaited: Place | 'next instruction';

  constructor(
    private readonly cpu: Cpu,
    private readonly plan: Plan,
  ) {
    this.awaited = placeOf(cpu);
  }

  get watched(): number | 'everywhere' {
    return this.awaited === 'next instruction' ? 'everywhere' : this.awaited.pc;
  }

  /** To be called before each watched instruction. */
  isOver(): boolean {
    if (this.awaited !== 'next instruction' && !isAt(this.cpu, this.awaited)) return false;
    const { done, value } = this.plan.next();
    if (done) this.hiddenCalls = value ?? 0;
    else this.awaited = value;
    return done ?? false;
  }

  /** To be called just before an interrupt is entered. */
  letInterruptPass(): void {
    if (this.awaited === 'next instruction') this.awaited = placeOf(this.cpu);
  }
}

export function* stepInstruction(): Plan {
  yield 'next instruction';
}

export function* stepOverInstruction(target: Target): Plan {
  const { form } = target.instructionAt(target.chip.cpu.pc);
  const returnTo = isCall(form) || form.operation === Op.Interrupt ? yield* execute(target) : yield 'next instruction';
  if (returnTo) yield returnTo;
}

export function* runTo(place: Place): Plan {
  yield place;
}

/**
 * Runs to the start of another line, as seen from `within` some inlined calls.
 * With `intoCalls`, stops instead in the first callee that has source.
 */
export function* stepLine(target: Target, intoCalls: boolean, within: readonly Scope[]): Plan {
  const { debugInfo, chip } = target;
  let current = lineWithin(target, chip.cpu.pc, within);
  for (;;) {
    const leavesHandler = target.instructionAt(chip.cpu.pc).form.operation === Op.ReturnFromInterrupt;
    const returnTo = yield* execute(target);
    if (returnTo && intoCalls && debugInfo.rowAt(chip.cpu.pc)) return yield* skipPrologue(target);
    if (returnTo) yield returnTo;

    const [row, line] = [debugInfo.rowAt(chip.cpu.pc), lineWithin(target, chip.cpu.pc, within)];
    if (!row || !line || leavesHandler) return 0;
    const isAtStart = row.isStatement && row.address === chip.cpu.pc;
    if (isAtStart && !isSameLine(line, current)) return line.hidden;
    if (isAtStart && intoCalls && line.hidden > 0) return line.hidden - 1;
    // A return or a jump has landed in the middle of a line, which is then the one to finish.
    if (row.isStatement) current = line;
  }
}

/** Steps out of the last of some inlined calls. */
export function* leaveInlined(target: Target, calls: readonly Scope[]): Plan {
  const { cpu } = target.chip;
  while (covers(calls[calls.length - 1].ranges, cpu.pc)) {
    const returnTo = yield* execute(target);
    if (returnTo) yield returnTo;
  }
  return lineWithin(target, cpu.pc, calls.slice(0, -1))?.hidden;
}

/** Executes one instruction, with its delay slot. If that was a call, says where it will return to. */
function* execute(target: Target): Plan<Place | undefined> {
  const { cpu } = target.chip;
  const { form, next } = target.instructionAt(cpu.pc);
  const before = placeOf(cpu);
  yield 'next instruction';
  if (cpu.delayedTarget !== undefined) yield 'next instruction';
  if (isCall(form)) return { pc: form.delayed ? next + 2 : next, sp: cpu.get('r15') };
  return form.operation === Op.Interrupt && cpu.pc !== next ? { pc: next, sp: before.sp } : undefined;
}

function* skipPrologue(target: Target): Plan {
  const { debugInfo, chip } = target;
  const callee = debugInfo.functionAt(chip.cpu.pc);
  const body = callee ? debugInfo.bodyOf(callee) : 0;
  while (chip.cpu.pc < body && debugInfo.functionAt(chip.cpu.pc) === callee) {
    const returnTo = yield* execute(target);
    if (returnTo) yield returnTo;
  }
  return debugInfo.inlinedAt(chip.cpu.pc).length;
}
