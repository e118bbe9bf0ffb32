import { RESET_CAUSES, type ResetCause } from '../../emulator/core/power';
import { earliest, type Time } from '../../emulator/core/time';
import { formatSpan, nextLook, waiter, WITHIN } from '../expectation';
import type { Stage } from '../stage';
import { defineStep, Mismatch } from '../step';
import { mcuOption as mcu, option, readChoice, readDuration, value } from '../terms';

const RESETS_KEPT = 1000;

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

export const RESET_STEPS = [expectReset, expectNoReset];
