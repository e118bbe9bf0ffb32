// The program itself: time, its variables and registers, its resets and its end.
import type { BoardInput } from '../../emulator/board/inputs';
import { InputError } from '../../emulator/core/errors';
import { hex } from '../../emulator/core/format';
import { RESET_CAUSES, type ResetCause } from '../../emulator/core/power';
import { earliest, type Time } from '../../emulator/core/time';
import { plain } from '../../firmware/c-types';
import { Evaluator } from '../../inspector/values/evaluate';
import { formatValue } from '../../inspector/values/format';
import { toScalar, Unavailable, type Value } from '../../inspector/values/value';
import type { Place } from '../../launch/documents/place';
import { BOUNDS, formatSpan, nextLook, readBounds, TIMING, waiter, WITHIN, wordIn } from '../expectation';
import type { Stage } from '../stage';
import { defineInput, defineStep, Mismatch } from '../step';
import { mcuOption as mcu, option, readChoice, readDuration, value } from '../terms';

const RESETS_KEPT = 1000;

const wait = defineStep({ wait: value('Lets this much virtual time pass.', '100ms', '1s') }, (step, { rig }) => {
  const duration = readDuration(step.at('wait'));
  return () => [rig.now + duration];
});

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
    const isHex = /^\s*(0x|h')|h\s*$/i.test(String(step.at('is').value));
    const bounds = hasBounds ? readBounds(step, { format: isHex ? hex : undefined }) : undefined;
    const other = word === undefined ? undefined : readExpression(step.at('is'), stage, owner);
    const wait = waiter(step, stage);
    const look = (): { holds: boolean; shown: string } => {
      try {
        const found = evaluate();
        const [number, type] = [numberOf(found), plain(found.type)];
        const isSingle = type.kind === 'float' && type.size === 4;
        const shown = formatValue(target, found, isHex ? 'x' : undefined);
        // A float is compared as it is shown, so that 0.1f is 0.1.
        const holds =
          bounds?.accepts(isSingle ? Number(shown) : number) ?? (other ? number === numberOf(other()) : number !== 0);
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

interface Reset {
  readonly cause: ResetCause;
  readonly time: Time;
  readonly pc: number;
  readonly mcu: number;
}

/** Those that no step has expected, the earliest first. */
function resetsOf(stage: Stage): Reset[] {
  return stage.shared('resets', () => {
    const resets: Reset[] = [];
    stage.rig.boards.forEach(({ chip }, mcu) => {
      // A reset that is held, as by INITX, takes place again when it is let go.
      let isHeld = false;
      const record = (time: Time, cause: ResetCause, pc: number): void => {
        if (!isHeld && resets.length < RESETS_KEPT) resets.push({ cause, time, pc, mcu });
        isHeld = chip.power.mode === 'held';
      };
      chip.wasReset.add(stage.once(mcu, record));
    });
    return resets;
  });
}

const describeReset = ({ cause, time, mcu }: Reset, { rig }: Stage): string =>
  `a reset${rig.boards.length > 1 ? ` of ${rig.names[mcu]}` : ''} by ${cause} at ${formatSpan(time)}`;

const expectNoReset = defineStep(
  {
    'expect no reset': value(
      'Lets this much time pass. No MCU may have been reset, now or before, unless a step has expected it.',
      '1s',
    ),
    mcu: option('Only this MCU. By default all.'),
  },
  (step, stage) => {
    const [duration, resets] = [readDuration(step.at('expect no reset')), resetsOf(stage)];
    const only = step.at('mcu').value === undefined ? undefined : stage.mcuOf(step);
    return function* () {
      const { rig } = stage;
      for (const began = rig.now; ;) {
        const reset = resets.find((each) => each.mcu === (only ?? each.mcu));
        if (reset)
          throw new Mismatch(`no reset up to ${formatSpan(began + duration)}`, describeReset(reset, stage), reset);
        if (rig.now >= began + duration || stage.hasEnded) return;
        yield earliest(began + duration, nextLook(began, rig.now));
      }
    };
  },
);

const CAUSES = ['any', ...Object.keys(RESET_CAUSES).filter((cause) => cause !== 'power-on')];

const expectReset = defineStep(
  { 'expect reset': value('A reset, by its cause.', ...CAUSES), ...WITHIN, mcu },
  (step, stage) => {
    const [owner, resets, wait] = [stage.mcuOf(step), resetsOf(stage), waiter(step, stage)];
    const wanted = readChoice(step.at('expect reset'), Object.fromEntries(CAUSES.map((cause) => [cause, cause])));
    const take = (): boolean => {
      const index = resets.findIndex(({ mcu, cause }) => mcu === owner && (wanted === 'any' || cause === wanted));
      return index >= 0 && resets.splice(index, 1).length > 0;
    };
    return () =>
      wait({
        mcu: owner,
        expected: wanted === 'any' ? 'a reset' : `a reset by ${wanted}`,
        look: () => [take()],
        accepts: (isFound) => isFound,
        describe: () => resets.map((reset) => describeReset(reset, stage)).at(0) ?? 'no reset',
      });
  },
);

const expectExit = defineStep(
  { 'expect exit': value('The code with which the program calls exit.', '0'), ...WITHIN },
  (step, stage) => {
    const place = step.at('expect exit');
    const [code, wait] = [
      place.number(String(place.value), -(2 ** 31), 2 ** 31 - 1, 'an exit code'),
      waiter(step, stage),
    ];
    return () => {
      stage.isExitExpected = true;
      return wait({
        mcu: 0,
        expected: `the program exits with ${code}`,
        look: () => [stage.rig.exitCode],
        accepts: (found) => found === code,
        describe: (found) => (found === null ? 'it is still running' : `it has exited with ${found}`),
      });
    };
  },
);

export const PROGRAM_STEPS = [wait, assign, expectValue, expectReset, expectNoReset, expectExit];
