import { existsSync, mkdirSync, rmSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { crc32 } from '../emulator/core/crc32';
import { InputError } from '../emulator/core/errors';
import { hexDigits } from '../emulator/core/format';
import { toSeconds } from '../emulator/core/time';
import { gatherInsight, type Insight, type InsightChoice } from '../insight/insight';
import { targetsOf } from '../inspector/target';
import { describeDiagnostic } from '../launch/describe-diagnostic';
import { about } from '../launch/files';
import { launch, type Launched } from '../launch/launch';
import { saveSnapshotFile } from '../launch/snapshot-file';
import { lineIn, type ScenarioId, type ScenarioResult, type Verdict } from '../messages/scenarios';
import { Player } from './player';
import type { Scenario } from './scenario-file';

export interface RunSettings {
  /** Where a failure leaves its snapshot. */
  readonly resultsFolder: string;
  /** Where sources are looked for. */
  readonly cwd?: string;
  readonly engine?: string;
  readonly insight?: InsightChoice;
}

export interface Outcome {
  readonly result: ScenarioResult;
  readonly insight?: Insight;
}

/** In bytes: the end of what a program has written. */
const OUTPUT_KEPT = 1 << 16;

export function errorResult({ file, name }: ScenarioId, message: string): ScenarioResult {
  return { file, name, status: 'error', message, line: lineIn(message, file), virtualTime: 0, hostTime: 0, log: [] };
}

/** Runs a scenario to its end on a machine of its own, as fast as it can. */
export function runScenario(scenario: Scenario, settings: RunSettings): Outcome {
  try {
    return play(scenario, settings);
  } catch (error) {
    if (error instanceof InputError) return { result: errorResult(scenario, error.message) };
    throw error;
  }
}

function play(scenario: Scenario, { resultsFolder, cwd, engine, insight }: RunSettings): Outcome {
  const began = performance.now();
  const launched = launch({ ...scenario.options, engine });
  const { rig } = launched;
  const targets = targetsOf(launched, { ...scenario.options, cwd });
  const player = new Player(scenario, launched, targets);
  const [findings, readLog] = [insight && gatherInsight(launched, targets, insight), keepLog(launched)];

  for (player.advance(); !player.verdict; player.advance()) rig.runUntil(player.due);

  const { file, name } = scenario;
  const log = readLog();
  const verdict = keepSnapshot(player.verdict, launched, resultsFolder, snapshotName(scenario), log);
  const times = { virtualTime: toSeconds(rig.now), hostTime: (performance.now() - began) / 1000 };
  return { result: { file, name, ...verdict, ...times, log }, insight: findings?.() };
}

function keepLog({ rig, mcus }: Launched): () => string[] {
  let output = Buffer.alloc(0);
  let pieces: Uint8Array[] = [];
  const gather = (): void => {
    [output, pieces] = [Buffer.concat([output, ...pieces]).subarray(-OUTPUT_KEPT), []];
  };
  for (const { chip } of rig.boards)
    chip.host.output.add((_, bytes) => pieces.push(bytes.subarray(-OUTPUT_KEPT)) > 100 && gather());
  return () => {
    gather();
    const diagnostics = mcus.flatMap(({ board, firmware }, mcu) =>
      board.chip.diagnostics.all.map((each) => describeDiagnostic(each, firmware.debugInfo, rig.nameOf(mcu))),
    );
    return [...diagnostics, ...(output.length > 0 ? output.toString().trimEnd().split(/\r?\n/) : [])];
  };
}

/** The checksum keeps apart those that differ only in their folder, or in what a file's name cannot hold. */
function snapshotName({ file, name }: ScenarioId): string {
  const words = `${basename(file).split('.')[0]} ${name}`.toLowerCase().match(/[\p{L}\d]+/gu) ?? [];
  const checksum = hexDigits(crc32(Buffer.from(`${resolve(file)}\n${name}`)), 8).toLowerCase();
  return `${[...words.join('-')].slice(0, 50).join('')}-${checksum}.snapshot.json`;
}

/** That of an earlier failure goes once the scenario passes. A folder that cannot be written does not hide the verdict. */
function keepSnapshot(verdict: Verdict, launched: Launched, folder: string, name: string, log: string[]): Verdict {
  const snapshot = join(folder, name);
  try {
    if (verdict.status === 'passed' && existsSync(snapshot)) about(snapshot, () => rmSync(snapshot));
    if (verdict.status !== 'failed') return verdict;
    about(folder, () => mkdirSync(folder, { recursive: true }));
    saveSnapshotFile(snapshot, launched);
    return { ...verdict, snapshot };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    log.push(`warning: ${error.message}`);
    return verdict;
  }
}
