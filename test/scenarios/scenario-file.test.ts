import Ajv from 'ajv';
import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { runScenario } from '../../scenarios/run-scenario';
import { chooseScenario, parseScenarios, readScenarioFile } from '../../scenarios/scenario-file';
import { scenarioJsonSchema } from '../../scenarios/schema';
import { inProject, lineOf, scratch } from '../support/paths';

const SAMPLE = inProject('test/samples/format-1.scenario.yaml');
const withSteps = (steps) =>
  `version: 1\nprogram: a.elf\nscenarios:\n  - name: one\n    steps:\n${steps.replace(/^/gm, '      ')}\n`;

it('of format 1 opens whole, and passes', () => {
  const results = readScenarioFile(SAMPLE).map((each) => runScenario(each, { resultsFolder: scratch()() }).result);
  expect(results).toMatchObject(['board', 'buses', 'faults', 'the end'].map((name) => ({ name, status: 'passed' })));
});

it('gives the scenario of a name, or the one that a line is in', () => {
  const names = [
    chooseScenario(SAMPLE, 'faults'),
    chooseScenario(`${SAMPLE}:${lineOf(SAMPLE, 'replay')}`),
    chooseScenario(`${SAMPLE}:1`),
  ];
  expect(names.map(({ name }) => name)).toEqual(['faults', 'buses', 'board']);
  expect(() => chooseScenario(SAMPLE)).toThrow('several scenarios');
  expect(() => chooseScenario(SAMPLE, 'fault')).toThrow('Did you mean "faults"?');
});

it('keeps a value as it was written, and follows aliases', () => {
  const [{ steps }] = parseScenarios(withSteps('- &shown\n  expect lcd: 0.50\n- *shown'), 'a.yaml');
  expect(steps.map(({ place }) => place.value)).toEqual([{ 'expect lcd': '0.50' }, { 'expect lcd': '0.50' }]);
});

describe('a mistake', () => {
  const bomb = Array.from({ length: 12 }, (_, n) => `k${n}: &a${n} [${Array(9).fill(n ? `*a${n - 1}` : 'x')}]`).join(
    '\n',
  );

  it.each([
    ['', 'The file is empty.'],
    ['version: 2\nnew: 1', 'line 1: this scenario file has format 2, but this release reads up to 1.'],
    ['program: a.elf', 'line 1: "version" must be 1.'],
    ['version: 1\nprogramm: a.elf', 'line 2: "programm" is not a known key. Did you mean "program"?'],
    ['version: 1\nversion: 1', 'line 2: "version" is given twice.'],
    ['version: 1\n---\nversion: 1', 'line 2: a second document begins here.'],
    ['version: 1\nprogram: "C:\\firmware\\main.abs"', 'line 2: this is not valid YAML. Write paths with /'],
    ['a:\n\t- b', 'line 2: this is not valid YAML. Indent with spaces'],
    [withSteps('- wiat: 1s'), 'line 6: there is no step "wiat". Did you mean "wait"?'],
    [withSteps('- wait:1s'), 'line 6: a step is written like "- wait: 100ms"'],
    [withSteps('- wait: 1s\n  press: A'), 'line 6: "wait" and "press" are two steps.'],
    [
      withSteps('- expect pin: A\n  is: low\n  withn: 1s'),
      'line 8: "withn" is not a known key. Did you mean "within"?',
    ],
    [withSteps('- set: A'), 'line 6: "to" is missing.'],
    [withSteps('- expect lcd: * 5'), 'line 6: this is not valid YAML. Put a text that begins with * in quotes.'],
    [withSteps('- expect lcd: *5'), 'line 6: nothing above has the anchor &5.'],
    [
      `${withSteps('- wait: 1s')}  - { name: one, steps: [wait: 1s] }`,
      'line 7: there is a scenario called "one" already.',
    ],
    ['['.repeat(500_000), 'line 1: lists and objects may be nested at most 50 deep.'],
    ['- '.repeat(500_000), 'line 1: lists and objects may be nested at most 50 deep.'],
    [bomb, 'line 6: with its aliases written out, this has more than 500000 values.'],
  ])('is named with its line (%#)', (text, message) => {
    expect(() => parseScenarios(text, 'a.yaml')).toThrow(message);
  });
});

describe("the editor's schema, by Ajv,", () => {
  const isValid = (text) => new Ajv().validate(scenarioJsonSchema(), parse(text));

  it.each([SAMPLE, ...['driving', 'faults'].map((name) => inProject(`examples/cluster/${name}.scenario.yaml`))])(
    'accepts %s',
    (path) => {
      expect(isValid(readFileSync(path, 'utf8'))).toBe(true);
    },
  );

  it.each(['- wiat: 1s', '- set: A', '- wait: 1s\n  press: A'])('refuses %j', (steps) => {
    expect(isValid(withSteps(steps))).toBe(false);
  });
});
