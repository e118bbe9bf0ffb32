// Scenarios and their results as plain data, for whoever reports them. Times are in seconds.
import { formatSeconds } from './units';

export const SCENARIO_FILE = /\.scenario\.ya?ml$/i;

export interface ScenarioId {
  readonly file: string;
  readonly name: string;
}

export interface Failure {
  /** That of the step. */
  readonly line: number;
  readonly expected: string;
  readonly actual: string;
  readonly mcu: number;
  /** Where the firmware was, such as `main (src/main.c:88)`. */
  readonly firmware: string;
  readonly source?: { readonly path: string; readonly line: number };
}

export type Verdict =
  | { readonly status: 'passed' }
  | { readonly status: 'failed'; readonly failure: Failure; readonly snapshot?: string }
  /** It could not be run, or not to its end. */
  | { readonly status: 'error'; readonly message: string; readonly line?: number };

export type ScenarioResult = ScenarioId &
  Verdict & {
    readonly virtualTime: number;
    readonly hostTime: number;
    /** What the emulator has reported, and the firmware has written by host calls. */
    readonly log: readonly string[];
  };

/** A file that cannot be read has a problem in the place of scenarios. */
export interface ScenarioListing {
  readonly file: string;
  readonly scenarios: readonly { readonly name: string; readonly line: number }[];
  /** The files that it names for its machine. */
  readonly inputs?: readonly string[];
  readonly problem?: string;
}

/** The line that a message about a file names first. */
export const lineIn = (message: string, file: string): number | undefined =>
  (message.startsWith(file) && Number(/^ line (\d+):/.exec(message.slice(file.length))?.[1])) || undefined;

/** The lines that say how a scenario has failed. */
export const describeFailure = ({ expected, actual, firmware }: Failure, virtualTime: number): string[] => [
  `expected  ${expected}`,
  `actual    ${actual}`,
  `at        ${formatSeconds(virtualTime)}, in ${firmware}`,
];

export const summariseFailure = ({ expected, actual }: Failure): string => `Expected: ${expected}. Actual: ${actual}.`;
