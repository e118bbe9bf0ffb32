// Runs files of scenarios side by side, each on a worker thread.
import { availableParallelism } from 'node:os';
import { Worker, type MessagePort } from 'node:worker_threads';
import { InputError } from '../emulator/core/errors';
import { mergeInsight, type Insight } from '../insight/insight';
import type { ScenarioId, ScenarioResult } from '../messages/scenarios';
import { describeCrash } from '../messages/workers';
import { errorResult, runScenario, type Outcome, type RunSettings } from './run-scenario';
import { findScenario, readScenarioFile, type Scenario } from './scenario-file';

export interface PlayerRole {
  readonly role: 'player';
  readonly settings: RunSettings;
}

export interface SuiteOptions extends RunSettings {
  /** The script that calls `servePlayer`. */
  readonly workerPath: string | URL;
  readonly jobs?: number;
  readonly onStart?: (id: ScenarioId) => void;
  readonly onResult: (result: ScenarioResult) => void;
}

/** Returns what has been learnt from all of them together. */
export async function runSuite(scenarios: readonly ScenarioId[], options: SuiteOptions): Promise<Insight> {
  const { workerPath, jobs = availableParallelism(), onStart, onResult, ...settings } = options;
  const files = new Map<string, ScenarioId[]>();
  for (const id of scenarios) if (!files.get(id.file)?.push(id)) files.set(id.file, [id]);
  const waiting = [...files.values()];
  let insight = mergeInsight([]);

  async function work(): Promise<void> {
    const thread = new PlayerThread(workerPath, settings);
    for (let file = waiting.shift(); file; file = waiting.shift()) {
      for (const id of file) {
        onStart?.(id);
        const outcome = await thread.run(id);
        if (outcome.insight) insight = mergeInsight([insight, outcome.insight]);
        onResult(outcome.result);
      }
    }
    await thread.close();
  }
  await Promise.all(Array.from({ length: Math.min(jobs, waiting.length) }, work));
  return insight;
}

/** A crash costs the scenario that was running. The next one gets a new thread. */
class PlayerThread {
  private worker?: Worker;
  private settle?: (outcome: Outcome | string) => void;

  constructor(
    private readonly path: string | URL,
    private readonly settings: RunSettings,
  ) {}

  async run(id: ScenarioId): Promise<Outcome> {
    const outcome = await new Promise<Outcome | string>((settle) => {
      this.settle = settle;
      (this.worker ??= this.start()).postMessage(id);
    });
    return typeof outcome === 'string' ? { result: errorResult(id, describeCrash(outcome)) } : outcome;
  }

  async close(): Promise<void> {
    await this.worker?.terminate();
  }

  private start(): Worker {
    const workerData: PlayerRole = { role: 'player', settings: this.settings };
    let cause: string | undefined;
    return new Worker(this.path, { workerData })
      .on('message', (outcome: Outcome) => this.settle?.(outcome))
      .on('error', (error) => (cause = error.stack ?? String(error)))
      .on('exit', (code) => {
        this.worker = undefined;
        this.settle?.(cause ?? `Its thread has ended with code ${code}.`);
      });
  }
}

/** The other end of a `PlayerThread`. */
export function servePlayer(port: MessagePort, { settings }: PlayerRole): void {
  let scenarios: Scenario[] = [];
  port.on('message', (id: ScenarioId) => {
    try {
      if (scenarios.at(0)?.file !== id.file) scenarios = readScenarioFile(id.file);
      port.postMessage(runScenario(findScenario(scenarios, id.name), settings));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      port.postMessage({ result: errorResult(id, error.message) } satisfies Outcome);
    }
  });
}
