import { readdirSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { InputError } from '../emulator/core/errors';
import { findEngine } from '../emulator/cpu/engines';
import { about, checkOutputs, saveFile } from '../launch/files';
import { SCENARIO_FILE, type ScenarioResult } from '../messages/scenarios';
import { errorResult } from '../scenarios/run-scenario';
import { listScenarios } from '../scenarios/scenario-file';
import { runSuite } from '../scenarios/suite';
import { BAD_INPUT, parseArguments, type Command } from './command';
import { INSIGHT_OPTIONS, INSIGHT_USAGE, insightChoice, reportInsight } from './insight-reports';
import { writeJunit } from './junit';
import { describeResult, describeTotals } from './test-report';

const OPTIONS = {
  filter: { type: 'string' },
  junit: { type: 'string' },
  results: { type: 'string' },
  jobs: { type: 'string' },
  shard: { type: 'string' },
  engine: { type: 'string' },
  ...INSIGHT_OPTIONS,
} as const;

const FAILED = 1;
const MOST_JOBS = 256;

export const test: Command = {
  summary: 'runs scenarios, in virtual time',
  usage: `mb91460 test [FILE or FOLDER]... [options]

A folder stands for every *.scenario.yaml in and below it. Without any, the present one does.

  --filter TEXT       only the scenarios whose names hold this
  --junit FILE        write the results as JUnit XML too
  --results FOLDER    where failures leave their snapshots; test-results by default
  --jobs N            how many files to run at once; by default one for each core
  --shard I/N         only the I-th of N shares of the files
  --engine E          translator (the default) or interpreter
${INSIGHT_USAGE}

Exits with 0 if all pass, with 1 if any fails, and with 2 if any cannot be run.`,

  async main(args) {
    const began = performance.now();
    const { values, positionals } = parseArguments(args, OPTIONS);
    const [engine, jobs] = [findEngine(values.engine), readJobs(values.jobs)];
    const all = findFiles(positionals.length > 0 ? positionals : ['.']);
    const listings = shareOf(all, values.shard).map(listScenarios);
    checkOutputs(
      [values.junit, values.coverage, values.profile],
      [...all, ...listings.flatMap(({ inputs = [] }) => inputs)],
    );

    const filter = values.filter?.toLowerCase() ?? '';
    const chosen = listings.flatMap(({ file, scenarios }) =>
      scenarios.filter(({ name }) => name.toLowerCase().includes(filter)).map(({ name }) => ({ file, name })),
    );
    const unreadable = listings.flatMap(({ file, problem }) =>
      problem === undefined ? [] : [errorResult({ file, name: 'the file' }, problem)],
    );
    const total = chosen.length + unreadable.length;
    if (total === 0 && values.shard === undefined) throw new InputError(`No scenario has "${filter}" in its name.`);

    const results: ScenarioResult[] = [];
    const onResult = (result: ScenarioResult): void => console.log(describeResult(result, results.push(result), total));
    unreadable.forEach(onResult);
    const insight = await runSuite(chosen, {
      workerPath: new URL('worker.cjs', import.meta.url),
      resultsFolder: values.results ?? 'test-results',
      cwd: process.cwd(),
      insight: insightChoice(values),
      engine,
      jobs,
      onResult,
    });

    console.log(`\n${describeTotals(results, (performance.now() - began) / 1000)}`);
    if (values.junit !== undefined)
      saveFile(values.junit, writeJunit(results.toSorted((a, b) => all.indexOf(a.file) - all.indexOf(b.file))));
    reportInsight(insight, values, console.log);
    const has = (wanted: ScenarioResult['status']): boolean => results.some(({ status }) => status === wanted);
    return has('error') ? BAD_INPUT : has('failed') ? FAILED : 0;
  },
};

function readJobs(written: string | undefined): number | undefined {
  if (written === undefined) return undefined;
  if (/^\d+$/.test(written) && Number(written) >= 1 && Number(written) <= MOST_JOBS) return Number(written);
  throw new InputError(`--jobs is a number from 1 to ${MOST_JOBS}, not "${written}".`);
}

/** Each once, and in an order that is the same on every machine. */
function findFiles(paths: readonly string[]): string[] {
  const within = (folder: string): string[] =>
    about(folder, () => readdirSync(folder, { withFileTypes: true })).flatMap((entry) => {
      const path = join(folder, entry.name);
      if (entry.isDirectory()) return /^(\.|node_modules$)/.test(entry.name) ? [] : within(path);
      return SCENARIO_FILE.test(entry.name) ? [path] : [];
    });
  const files = paths.flatMap((path) => {
    const found = about(path, () => statSync(path)).isDirectory() ? within(path) : [path];
    if (found.length === 0) throw new InputError(`${path}: There is no *.scenario.yaml in this folder, or below it.`);
    return found;
  });
  const byKey = new Map(files.map((file) => [resolve(file).replaceAll('\\', '/').normalize(), file]));
  return [...byKey].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, file]) => file);
}

function shareOf(files: readonly string[], shard = '1/1'): string[] {
  const [, index, count] = (/^(\d+)\/(\d+)$/.exec(shard.trim()) ?? []).map(Number);
  if (!(index >= 1 && index <= count))
    throw new InputError(`--shard is written like 2/4, from 1/4 to 4/4, not "${shard}".`);
  return files.filter((_, place) => place % count === index - 1);
}
