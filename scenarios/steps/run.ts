// The run as a whole: its time, and its end.
import { waiter, WITHIN } from '../expectation';
import { defineStep } from '../step';
import { readDuration, value } from '../terms';

const wait = defineStep({ wait: value('Lets this much virtual time pass.', '100ms', '1s') }, (step, { rig }) => {
  const duration = readDuration(step.at('wait'));
  return () => [rig.now + duration];
});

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

export const RUN_STEPS = [wait, expectExit];
