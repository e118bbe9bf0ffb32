// Variables and registers, by expressions of C.
import type { BoardInput } from '../../emulator/board/inputs';
import { InputError } from '../../emulator/core/errors';
import { hex } from '../../emulator/core/format';
import { plain } from '../../firmware/c-types';
import { Evaluator } from '../../inspector/values/evaluate';
import { formatValue } from '../../inspector/values/format';
import { toScalar, Unavailable, type Value } from '../../inspector/values/value';
import type { Place } from '../../launch/documents/place';
import { BOUNDS, readBounds, TIMING, waiter, wordIn } from '../expectation';
import type { Stage } from '../stage';
import { defineInput, defineStep } from '../step';
import { mcuOption as mcu, readFlag, value } from '../terms';

/** Checks an expression about globals and registers, and gives what evaluates it. */
function readExpression(place: Place, stage: Stage, owner: number, mayChange = false): () => Value {
  const apply = (inputs: BoardInput[]): void => inputs.forEach((input) => stage.apply({ ...input, mcu: owner }));
  const change = mayChange ? apply : undefined;
  // An evaluator keeps the CPU's registers as they were when it was made.
  const evaluator = (): Evaluator => new Evaluator(stage.targets[owner].evaluatorAt(undefined).environment, change);
  const expression = place.blame(() => evaluator().parse(String(place.value)));
  place.blame(() => evaluator().check(expression));
  if (mayChange && expression.kind !== 'assignment') throw place.fault('write an assignment, such as speed = 0.');
  return () => evaluator().evaluate(expression);
}

const assign = defineInput(
  { assign: value('An assignment of C, to a global or a register.', 'speed = 0'), mcu },
  (step, stage) => {
    const perform = readExpression(step.at('assign'), stage, stage.mcuOf(step), true);
    return () => void perform();
  },
);

function numberOf(found: Value): number {
  const { kind } = plain(found.type);
  if (kind === 'record' || kind === 'array')
    throw new InputError('This is more than one number. Name a member or an element.');
  return Number(toScalar(found));
}

/** What is not a number after "is": a truth, or another expression. Gives whether a number agrees with it. */
function readOther(place: Place, stage: Stage, owner: number): (number: number) => boolean {
  if (/^(true|false)$/i.test(String(place.value))) return (number) => (number !== 0) === readFlag(place);
  const evaluate = readExpression(place, stage, owner);
  return (number) => number === numberOf(evaluate());
}

const expectValue = defineStep(
  {
    'expect value': value(
      'An expression of C about globals and registers. Without a bound, it has to be true.',
      'TMCSR0.UF',
    ),
    ...BOUNDS,
    ...TIMING,
    mcu,
  },
  (step, stage) => {
    const [owner, place] = [stage.mcuOf(step), step.at('expect value')];
    const [target, evaluate, word] = [stage.targets[owner], readExpression(place, stage, owner), wordIn(step)];
    const hasBounds = word === undefined && Object.keys(BOUNDS).some((key) => step.at(key).value !== undefined);
    const isHex = hasBounds && /^\s*(0x|h')|h\s*$/i.test(String(step.at('is').value));
    const bounds = hasBounds ? readBounds(step, { format: isHex ? hex : undefined }) : undefined;
    const other = word === undefined ? undefined : readOther(step.at('is'), stage, owner);
    const wait = waiter(step, stage);
    const look = (): { holds: boolean; shown: string } => {
      try {
        const found = evaluate();
        const [number, type] = [numberOf(found), plain(found.type)];
        const isSingle = type.kind === 'float' && type.size === 4;
        const shown = formatValue(target, found, isHex ? 'x' : undefined);
        // A float is compared as it is shown, so that 0.1f is 0.1.
        const holds = bounds?.accepts(isSingle ? Number(shown) : number) ?? (other ? other(number) : number !== 0);
        return { holds, shown };
      } catch (error) {
        if (error instanceof Unavailable) return { holds: false, shown: `<${error.message}>` };
        throw error;
      }
    };
    return () =>
      wait({
        mcu: owner,
        expected: `${String(place.value)} ${bounds?.text ?? `is ${word ?? 'true'}`}`,
        look: () => [look()],
        accepts: ({ holds }) => holds,
        describe: (seen) => seen?.shown ?? '',
      });
  },
);

export const VALUE_STEPS = [assign, expectValue];
