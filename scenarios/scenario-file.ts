import { dirname } from 'node:path';
import { InputError } from '../emulator/core/errors';
import type { SourceOptions } from '../inspector/sources';
import { Place } from '../launch/documents/place';
import { parseYaml } from '../launch/documents/yaml';
import { about, readText } from '../launch/files';
import { filesNamedBy, type LaunchOptions } from '../launch/launch';
import type { ScenarioId, ScenarioListing } from '../messages/scenarios';
import { suggest } from '../messages/suggestions';
import { SCENARIO_FILE_VERSION, scenarioFileSchema } from './schema';
import type { StepKind } from './step';
import { kindOf } from './steps/catalogue';
import { ifGiven, quoted, readDuration, readFlag } from './terms';

export interface Scenario extends ScenarioId {
  readonly line: number;
  readonly options: LaunchOptions & SourceOptions;
  /** The file as a whole. */
  readonly document: Place;
  readonly before: readonly WrittenStep[];
  readonly steps: readonly WrittenStep[];
}

export interface WrittenStep {
  readonly kind: StepKind;
  readonly place: Place;
}

export const readScenarioFile = (file: string): Scenario[] =>
  about(file, () => parseScenarios(readText(file, 'a scenario file'), file));

export function parseScenarios(text: string, file: string): Scenario[] {
  const document = new Place(parseYaml(text), dirname(file));
  document.refuseVersionAbove(SCENARIO_FILE_VERSION, 'scenario file');
  const written = document.check(scenarioFileSchema, 'the file');
  ifGiven(document.at('within'), readDuration);

  const pathOf = (path: string | undefined): string | undefined => path && document.pathOf(path);
  const options = {
    program: document.pathOf(written.program),
    sources: written.sources?.map((source) => document.pathOf(source)),
    board: pathOf(written.board),
    symbols: pathOf(written.symbols),
    snapshot: pathOf(written.snapshot),
    hostFolder: pathOf(written.hostFolder),
    sourceMap:
      written.sourceMap &&
      Object.fromEntries(Object.entries(written.sourceMap).map(([from, to]) => [from, document.pathOf(to)])),
    device: written.device,
    entry: written.entry,
    loadAddress: written.loadAddress,
    semihosting: ifGiven(document.at('semihosting'), readFlag),
    hardwareWatchdog: ifGiven(document.at('hardwareWatchdog'), readFlag),
  };
  const stepsAt = (list: Place, steps: readonly unknown[] = []): WrittenStep[] =>
    steps.map((_, index) => ({ kind: kindOf(list.at(index)), place: list.at(index) }));
  const before = stepsAt(document.at('before'), written.before);
  const names = new Set<string>();
  return written.scenarios.map(({ name: spaced, steps }, index) => {
    const [place, name] = [document.at('scenarios', index), spaced.trim().replace(/[\s\p{Cc}]+/gu, ' ')];
    if (name === '') throw place.fault('this scenario needs a name.');
    if (names.has(name))
      throw place.fault(`there is a scenario called ${quoted(name)} already. Give this one another name.`);
    names.add(name);
    return { file, name, line: place.line, options, document, before, steps: stepsAt(place.at('steps'), steps) };
  });
}

export function findScenario(scenarios: readonly Scenario[], name: string): Scenario {
  const found = scenarios.find((each) => each.name === name);
  if (found) return found;
  throw new InputError(
    `${scenarios[0].file}: It has no scenario ${quoted(name)}. ${suggest(
      name,
      scenarios.map((each) => each.name),
    )}`,
  );
}

/** From `FILE`, `FILE:LINE`, or a file and a name. A line stands for the scenario that it is in. */
export function chooseScenario(written: string, name?: string): Scenario {
  const [, file = written, line] = /^(.*):(\d+)$/s.exec(written) ?? [];
  const scenarios = readScenarioFile(file);
  if (name !== undefined) return findScenario(scenarios, name);
  if (!line && scenarios.length > 1)
    throw new InputError(`${file}: It has several scenarios. Name one as "scenarioName".`);
  return scenarios.findLast((each) => each.line <= Number(line)) ?? scenarios[0];
}

export function listScenarios(file: string): ScenarioListing {
  try {
    const scenarios = readScenarioFile(file);
    return {
      file,
      scenarios: scenarios.map(({ name, line }) => ({ name, line })),
      inputs: filesNamedBy(scenarios[0].options),
    };
  } catch (error) {
    if (error instanceof InputError) return { file, scenarios: [], problem: error.message };
    throw error;
  }
}
