import type { FileCoverage } from './coverage';
import type { ScenarioId, ScenarioResult } from './scenarios';

/** What the extension asks a worker thread to be. */
export type WorkerRole =
  | { readonly role: 'adapter' }
  | { readonly role: 'list'; readonly files: readonly string[] }
  | {
      readonly role: 'suite';
      readonly scenarios: readonly ScenarioId[];
      readonly resultsFolder: string;
      readonly cwd?: string;
      readonly coverage: boolean;
    };

export type SuiteEvent =
  | { readonly kind: 'started'; readonly id: ScenarioId }
  | { readonly kind: 'result'; readonly result: ScenarioResult }
  | { readonly kind: 'coverage'; readonly files: readonly FileCoverage[] };

export const describeCrash = (cause: string): string => `The emulator has crashed. Please report this:\n${cause}`;
