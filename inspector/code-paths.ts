import { ALWAYS, conditionOf, isCall, NEVER, type Instruction } from '../emulator/cpu/decoder';
import { Op } from '../emulator/cpu/operations';
import { Slot } from '../emulator/cpu/registers';
import type { Known, StackTracker } from './stack-tracker';
import type { Target } from './target';

/** A point on some path through the code. A `return` or `return from interrupt` has left the function, to `pc`. */
export interface PathPoint {
  readonly kind: 'instruction' | 'return' | 'return from interrupt';
  readonly pc: Known;
  readonly tracker: StackTracker;
}

const MOST_INSTRUCTIONS = 20_000;

/** Walks every path from an address without entering calls, and visits each instruction once. */
export function* walkPaths(target: Target, start: number, initial: StackTracker): Generator<PathPoint> {
  const visited = new Set<number>();
  const pending: PathPoint[] = [{ kind: 'instruction', pc: start, tracker: initial.copy() }];
  for (let point = pending.pop(); point && visited.size < MOST_INSTRUCTIONS; point = pending.pop()) {
    const { kind, pc, tracker } = point;
    if (kind !== 'instruction') {
      yield point;
    } else if (pc !== undefined && !visited.has(pc) && target.chip.bus.isMemory(pc)) {
      visited.add(pc);
      yield point;
      pending.push(...successors(target, target.instructionAt(pc), tracker));
    }
  }
}

function successors(target: Target, instruction: Instruction, tracker: StackTracker): PathPoint[] {
  const { form, i, constant, opcode } = instruction;
  const at = (pc: Known, own = tracker): PathPoint => ({ kind: 'instruction', pc, tracker: own });
  // A delayed branch has taken its destination before its slot can change it.
  const destination = tracker.registers[form.operation === Op.Return ? Slot.RP : i];
  const next = instruction.next + (form.delayed ? 2 : 0);
  tracker.apply(form.delayed ? target.instructionAt(instruction.next) : instruction);

  if (isCall(form)) {
    tracker.passCall();
    // A call at the very end of a function is one that never returns.
    return target.debugInfo.functionAt(next)?.address === next ? [] : [at(next)];
  }
  switch (form.operation) {
    case Op.Branch:
      if (conditionOf(opcode) === ALWAYS) return [at(constant)];
      return conditionOf(opcode) === NEVER ? [at(next)] : [at(constant, tracker.copy()), at(next)];
    case Op.Jump:
      return [at(destination)];
    case Op.Return:
      return [{ kind: 'return', pc: destination, tracker }];
    case Op.ReturnFromInterrupt:
      return [{ kind: 'return from interrupt', pc: tracker.leaveHandler(), tracker }];
    case Op.Undefined:
      return [];
    default:
      return [at(next)];
  }
}
