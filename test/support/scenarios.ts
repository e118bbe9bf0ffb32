import { runScenario } from '../../scenarios/run-scenario';
import { parseScenarios } from '../../scenarios/scenario-file';
import { CLUSTER, CLUSTER_BOARD, scratch } from './paths';

export const ON_THE_EXAMPLE = { program: CLUSTER, board: CLUSTER_BOARD, usart: 4 };

/** A file of one scenario. The first step is in line 3, and each takes a line. */
export const scenarioText = (steps, keys = ON_THE_EXAMPLE) =>
  `{ version: 1, ${JSON.stringify(keys).slice(1, -1)},\n  scenarios: [{ name: one, steps: [\n${steps.map((step) => `  { ${step} }`).join(',\n')} ] }] }\n`;

/** Plays steps, with any other files beside the scenario. */
export function play(steps, keys, files) {
  const at = scratch(files);
  const [scenario] = parseScenarios(scenarioText(steps, keys), at('a.scenario.yaml'));
  return runScenario(scenario, { resultsFolder: at('results') }).result;
}
