// Finds callers by reading the code, so it needs no frame tables, and is right in prologues and epilogues too.
import { range } from '../emulator/core/format';
import { isCall } from '../emulator/cpu/decoder';
import { vectorAddress } from '../emulator/cpu/exceptions';
import { REGISTER_NAMES, Slot, Status } from '../emulator/cpu/registers';
import { walkPaths } from './code-paths';
import { StackTracker, type Known } from './stack-tracker';
import type { Target } from './target';

/** A point in a run. The stack pointer tells it from the same code in a deeper call, or in another task. */
export interface Place {
  readonly pc: number;
  readonly sp: number;
}

export interface Frame extends Place {
  /** `caller` frames wait after a call. The others are about to execute the instruction at `pc`. */
  readonly kind: 'current' | 'caller' | 'interrupted';
  /** Has the registers, as far as they can be known. */
  readonly tracker: StackTracker;
}

/** What reading a function's code tells about the call that it is in. */
export interface Unwound {
  /** The stack pointer as the function was entered. */
  readonly entrySp?: number;
  readonly outer?: Frame;
}

const DEEPEST = 1000;
const VECTORS_WITH_HANDLERS = range(256).slice(7);

export function innermostFrame({ chip: { cpu, bus } }: Target): Frame {
  const registers = REGISTER_NAMES.map((name) => cpu.get(name));
  const readMemory = (address: number): Known => (bus.isMemory(address) ? bus.peek(address, 4) : undefined);
  const tracker = new StackTracker(registers, (cpu.get('ps') & Status.S) !== 0, readMemory);
  return { kind: 'current', pc: cpu.pc, sp: cpu.get('r15'), tracker };
}

export function unwind(target: Target, frame: Frame): Unwound {
  // In a delay slot, the path goes on from the branch.
  const from = frame.kind === 'current' && target.chip.cpu.delayedTarget !== undefined ? frame.pc - 2 : frame.pc;
  const forwards = followToReturn(target, from, frame);
  return forwards.outer ? forwards : { ...forwards, ...retraceFromEntry(target, from, frame) };
}

/** The frames from the innermost out, for as far as they can be found. */
export function callStack(target: Target, innermost = innermostFrame(target), deepest = DEEPEST): Frame[] {
  const frames = [innermost];
  while (frames.length < deepest) {
    const { outer } = unwind(target, frames[frames.length - 1]);
    if (!outer || frames.some(({ pc, sp }) => pc === outer.pc && sp === outer.sp)) break;
    frames.push(outer);
  }
  return frames;
}

/** The address to look a frame's function and line up by. */
export const codeAddressOf = ({ kind, pc }: Frame): number => (kind === 'caller' ? pc - 1 : pc);

/** Executes on paper until the function returns. */
function followToReturn(target: Target, from: number, frame: Frame): Unwound {
  if (target.debugInfo.functionAt(from) !== target.debugInfo.functionAt(codeAddressOf(frame))) return {};
  let entrySp: Known;
  for (const { kind, pc, tracker } of walkPaths(target, from, frame.tracker)) {
    if (kind === 'instruction') continue;
    const outer = checkFrame(target, kind === 'return' ? 'caller' : 'interrupted', pc, tracker);
    if (kind === 'return') entrySp = outer?.sp ?? entrySp ?? tracker.registers[Slot.SP];
    if (outer) return { entrySp, outer };
  }
  return { entrySp };
}

/** A function has to give these back as it found them. */
const PRESERVED = [8, 9, 10, 11, Slot.FP, Slot.RP];

/** Made-up values, which show where a function has put the real ones. */
const markerOf = (slot: Slot): number => 0x6000_0000 + slot * 0x100_0000;

/** For a function that never returns: executes on paper from its entry, to see what it has pushed by now. */
function retraceFromEntry(target: Target, from: number, frame: Frame): Unwound {
  const entry = target.debugInfo.functionAt(codeAddressOf(frame))?.address;
  if (entry === undefined) return {};
  const marked: Known[] = [];
  for (const slot of [...PRESERVED, Slot.SP]) marked[slot] = markerOf(slot);

  for (const point of walkPaths(target, entry, new StackTracker(marked, frame.tracker.onUserStack, () => undefined))) {
    // A call that never returns has no point after it, but leaves the stack as it found it.
    const isAtCall = frame.kind === 'caller' && point.pc !== undefined && returnAddressOf(target, point.pc) === from;
    if (point.kind !== 'instruction' || (point.pc !== from && !isAtCall)) continue;
    if (isAtCall && target.instructionAt(from - 4).form.delayed) point.tracker.apply(target.instructionAt(from - 2));
    const atEntry = rewind(frame.tracker, point.tracker);
    if (!atEntry) return {};
    const entrySp = atEntry.registers[Slot.SP];
    if (!isHandler(target, entry))
      return { entrySp, outer: checkFrame(target, 'caller', atEntry.registers[Slot.RP], atEntry) };
    // A handler that switches tasks has taken the interrupt's frame off the stack.
    if ((point.tracker.registers[Slot.SP] ?? 0) > markerOf(Slot.SP)) return {};
    return { entrySp, outer: checkFrame(target, 'interrupted', atEntry.leaveHandler(), atEntry) };
  }
  return {};
}

/** The real registers at a function's entry, given the real and the marked ones at some later point. */
function rewind(real: StackTracker, marked: StackTracker): StackTracker | undefined {
  const isInStack = (slot: Slot): boolean => Math.abs((marked.registers[slot] ?? 0) - markerOf(Slot.SP)) < 0x10_0000;
  const anchor = [Slot.FP, Slot.SP].find((slot) => isInStack(slot) && real.registers[slot] !== undefined);
  if (anchor === undefined) return undefined;
  const shift = (real.registers[anchor] ?? 0) - (marked.registers[anchor] ?? 0);

  const recover = (slot: Slot): Known => {
    const marker = markerOf(slot);
    const saved = [...marked.stored].find(([, value]) => value === marker);
    if (saved) return real.load(saved[0] + shift);
    return marked.registers[slot] === marker ? real.registers[slot] : undefined;
  };
  const atEntry = real.copy();
  for (const slot of PRESERVED) atEntry.registers[slot] = recover(slot);
  atEntry.registers[Slot.SP] = markerOf(Slot.SP) + shift;
  return atEntry;
}

function isHandler({ chip: { cpu, bus } }: Target, entry: number): boolean {
  return VECTORS_WITH_HANDLERS.some((vector) => bus.peek(vectorAddress(cpu.get('tbr'), vector), 4) === entry);
}

function returnAddressOf(target: Target, address: number): number | undefined {
  const { form, next } = target.instructionAt(address);
  return isCall(form) ? next + (form.delayed ? 2 : 0) : undefined;
}

/** A frame, unless the values cannot be those of one. A return address has to follow a call. */
function checkFrame(target: Target, kind: Frame['kind'], pc: Known, tracker: StackTracker): Frame | undefined {
  const sp = tracker.registers[Slot.SP];
  if (pc === undefined || sp === undefined || pc % 2 !== 0 || !target.chip.bus.isMemory(pc)) return undefined;
  if (kind === 'caller') {
    if (![pc - 2, pc - 4].some((address) => returnAddressOf(target, address) === pc)) return undefined;
    tracker.passCall();
  }
  return { kind, pc, sp, tracker };
}
