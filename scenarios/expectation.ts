// How a step waits for something to be so, and what it accepts.
import { earliest, fromSeconds, toSeconds, type Time } from '../emulator/core/time';
import type { Place } from '../launch/documents/place';
import { tidy } from '../messages/can-signals';
import { formatSeconds } from '../messages/units';
import type { Stage } from './stage';
import { Mismatch } from './step';
import { ifGiven, option, parseQuantity, readDuration, readQuantity, type Units } from './terms';

const USUAL_LIMIT = fromSeconds(1);
/** The time between two looks. In a long wait it grows to this share of that, so that a day costs few of them. */
const [SHORTEST_GAP, GAPS_IN_A_WAIT] = [fromSeconds(100e-6), 10_000n];

export const WITHIN = {
  within: option("How long to wait for it at most. By default the file's, or 1s.", '100ms', '1s'),
};
export const TIMING = {
  ...WITHIN,
  for: option('How long it has to stay so. Without "within", that is from now on.', '100ms', '1s'),
};
export const BOUNDS = {
  is: option('What it has to be.'),
  tolerance: option('How far from that it may be, as an amount or in per cent.', '1%'),
  'at least': option('In the place of "is".'),
  'at most': option('In the place of "is".'),
};

export interface Expectation<Value> {
  readonly mcu: number;
  /** Such as `P16_0 is high`. */
  readonly expected: string;
  /** The values since the last look, the present one last. None while there is no telling. */
  look(): readonly Value[];
  accepts(value: Value): boolean;
  /** What there is instead, given the last value that was not accepted. */
  describe(value: Value | undefined): string;
}

export function nextLook(began: Time, now: Time): Time {
  const gap = (now - began) / GAPS_IN_A_WAIT;
  return now + (gap > SHORTEST_GAP ? gap : SHORTEST_GAP);
}

export const formatSpan = (time: Time): string => formatSeconds(toSeconds(time));

/** Reads the timing of a step. What it returns waits in that way, and throws a `Mismatch` if that is in vain. */
export function waiter(step: Place, stage: Stage): <Value>(expectation: Expectation<Value>) => Generator<Time> {
  const [within, lasting] = ['within', 'for'].map((key) => ifGiven(step.at(key), readDuration));
  const limit = within ?? ifGiven(stage.file.at('within'), readDuration) ?? USUAL_LIMIT;
  const isFromNow = lasting !== undefined && within === undefined;
  const timing = [!isFromNow && `within ${formatSpan(limit)}`, lasting !== undefined && `for ${formatSpan(lasting)}`];

  return function* <Value>(expectation: Expectation<Value>) {
    const { rig } = stage;
    const began = rig.now;
    let since: Time | undefined;
    let refused: { value: Value } | undefined;
    for (;;) {
      for (const value of expectation.look()) {
        if (!expectation.accepts(value)) [since, refused] = [undefined, { value }];
        else if (lasting === undefined) return;
        else since ??= rig.now;
      }
      const isTooLate = since === undefined && (rig.now >= began + limit || stage.hasEnded);
      if (isTooLate || (refused && (isFromNow || (since ?? 0n) > began + limit))) break;
      const end = since === undefined ? began + limit : since + (lasting ?? 0n);
      if (rig.now >= end || stage.hasEnded) return;
      yield earliest(end, nextLook(began, rig.now));
    }
    const ending = stage.hasEnded && !stage.isExitExpected ? `, and the program has exited with ${rig.exitCode}` : '';
    const expected = `${expectation.expected}, ${timing.filter(Boolean).join(' and ')}`;
    throw new Mismatch(expected, expectation.describe(refused?.value) + ending, expectation);
  };
}

export interface Bounds {
  /** Such as `is 120 ± 2 km/h`. */
  readonly text: string;
  readonly least: number;
  readonly most: number;
  accepts(value: number): boolean;
  format(value: number): string;
}

export interface Measure {
  readonly units?: Units;
  /** How far off a value may be, unless the step says. */
  readonly tolerance?: (wanted: number) => number;
  readonly format?: (value: number) => string;
}

/** From the keys of `BOUNDS`. */
export function readBounds(step: Place, { units = {}, tolerance = (): number => 0, format }: Measure): Bounds {
  const [wanted, least, most] = ['is', 'at least', 'at most'].map((key) =>
    ifGiven(step.at(key), (place) => readQuantity(place, units)),
  );
  const show = format ?? ((value: number): string => `${tidy(value)} ${Object.keys(units).at(0) ?? ''}`.trim());
  const isRange = least !== undefined || most !== undefined;
  if (isRange === (wanted !== undefined)) throw step.fault('give this step either "is", or "at least" and "at most".');
  const written = step.at('tolerance');
  if (wanted === undefined) {
    const [low, high] = [least ?? -Infinity, most ?? Infinity];
    if (written.value !== undefined) throw written.fault('"tolerance" goes with "is".');
    if (low > high) throw step.at('at most').fault('"at most" is less than "at least".');
    const sides = [least !== undefined && `at least ${show(least)}`, most !== undefined && `at most ${show(most)}`];
    return {
      text: `is ${sides.filter(Boolean).join(' and ')}`,
      least: low,
      most: high,
      accepts: (value) => value >= low && value <= high,
      format: show,
    };
  }

  const slack = Math.abs(
    ifGiven(written, (place) => readQuantity(place, { '%': wanted / 100, ...units })) ?? tolerance(wanted),
  );
  return {
    text: `is ${show(wanted)}${slack > 0 ? ` ± ${show(slack)}` : ''}`,
    least: wanted - slack,
    most: wanted + slack,
    accepts: (value) => value === wanted || tidy(Math.abs(value - wanted)) <= tidy(slack),
    format: show,
  };
}

/** Whether "is" holds a word, such as the name of a value, and not a number. */
export function wordIn(step: Place, units: Units = {}): string | undefined {
  const word = ifGiven(step.at('is'), ({ value }) => String(value).trim());
  if (word === undefined || parseQuantity(word, units) !== undefined) return undefined;
  const other = Object.keys(BOUNDS).find((key) => key !== 'is' && step.at(key).value !== undefined);
  if (other !== undefined) throw step.at(other).fault(`"${other}" goes only with a number.`);
  return word;
}
