import { parseXml } from '@rgrove/parse-xml';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { mb91460 } from '../support/command';
import { scratch } from '../support/paths';

const PROGRAM = 'main: ldi:8 #7,r8\nloop: bra loop\n';
const fileOf = (scenarios) =>
  `version: 1\nprogram: ../a.s\nscenarios:\n${Object.entries(scenarios)
    .map(
      ([name, r8]) =>
        `  - name: ${JSON.stringify(name)}\n    steps:\n      - { expect value: $r8, is: ${r8}, within: 2ms }\n`,
    )
    .join('')}`;
const project = (files) => {
  const at = scratch({ 'a.s': PROGRAM, ...files });
  return { at, test: (...args) => mb91460(['test', ...args], '', at()) };
};
const elementsOf = ({ children }) => children.filter(({ name }) => name);

it('finds the files of a folder, shows its progress, and exits with 0', () => {
  const { test } = project({
    'x/a.scenario.yaml': fileOf({ one: 7, two: 7 }),
    'y/B.SCENARIO.YML': fileOf({ three: 7 }),
    'y/c.yaml': '[',
  });
  const { status, stdout } = test('--jobs', '1');
  expect([status, stdout.replace(/ took .*/, '')]).toEqual([
    0,
    [
      '[1/3] pass  x/a.scenario.yaml: one (100 µs)',
      '[2/3] pass  x/a.scenario.yaml: two (100 µs)',
      '[3/3] pass  y/B.SCENARIO.YML: three (100 µs)',
      '',
      '3 passed. 0.0 s of virtual time\n',
    ].join('\n'),
  ]);
  expect(test('y/B.SCENARIO.YML', 'x', '--filter', 'TW').stdout).toMatch(/^\[1\/1\] pass .* two/);
});

it('exits with 1 on a failure, whose snapshot stays until the scenario passes', () => {
  const { at, test } = project({ 'x/a.scenario.yaml': fileOf({ one: 8 }) });
  const { status, stdout } = test();
  const [snapshot] = readdirSync(at('test-results'));
  expect(status).toBe(1);
  expect(stdout.split('\n').slice(0, 6)).toEqual([
    '[1/1] FAIL  x/a.scenario.yaml: one',
    '    step      x/a.scenario.yaml:6',
    '    expected  $r8 is 8, within 2 ms',
    '    actual    0x00000007',
    `    at        2 ms, in main (${at('a.s')}:2)`,
    `    snapshot  test-results/${snapshot}`,
  ]);
  writeFileSync(at('x/a.scenario.yaml'), fileOf({ one: 7 }));
  expect([test().status, readdirSync(at('test-results'))]).toEqual([0, []]);
});

it('runs the good files beside a bad one, exits with 2, and writes JUnit XML in which text stays text', () => {
  const name = '<b> & "c" ]]> \ud800';
  const { at, test } = project({
    'x/a.scenario.yaml': fileOf({ [name]: 7, two: 8 }),
    'x/b.scenario.yaml': 'version: 1\nprogram: [',
  });
  expect(test('--junit', 'out.xml').status).toBe(2);
  const { root } = parseXml(readFileSync(at('out.xml'), 'utf8'));
  const cases = elementsOf(root).flatMap(elementsOf);
  expect(root.attributes).toMatchObject({ tests: '3', failures: '1', errors: '1' });
  expect(cases.map((each) => [each.attributes.name, elementsOf(each).at(0)?.name])).toEqual([
    ['<b> & "c" ]]> \ufffd', undefined],
    ['two', 'failure'],
    ['the file', 'error'],
  ]);
});

it('gives each file to exactly one shard, in whatever order they are named', () => {
  const names = ['a', 'b', 'c', 'd'];
  const { test } = project(Object.fromEntries(names.map((name) => [`x/${name}.scenario.yaml`, fileOf({ [name]: 7 })])));
  const ran = (...args) =>
    [...test(...args).stdout.matchAll(/yaml: (\w)/g)]
      .map(([, name]) => name)
      .sort()
      .join('');
  expect([ran('--shard', '1/3'), ran('--shard', '2/3', 'x/d.scenario.yaml', 'x'), ran('--shard', '3/3')]).toEqual([
    'ad',
    'b',
    'c',
  ]);
  expect(test('--shard', '5/5').status).toBe(0);
});

it('adds up the coverage of all scenarios', () => {
  const { at, test } = project({
    'x/a.scenario.yaml': fileOf({ one: 7, two: 7 }),
    'x/b.scenario.yaml': fileOf({ three: 7 }),
  });
  expect(test('--coverage', 'lcov.info').stdout).toContain('Covered: 2 of 2 lines');
  expect(readFileSync(at('lcov.info'), 'utf8')).toContain('\nDA:1,3\n');
});

it.each([
  [['--shard', '4/3'], '--shard is written like 2/4'],
  [['--jobs', '0'], '--jobs is a number from 1 to 256'],
  [['--filter', 'none'], 'No scenario has "none" in its name.'],
  [['--junit', 'a.s'], 'a.s is named twice, and would be overwritten.'],
  [['--coverage', 'no/lcov.info'], 'no/lcov.info: Its folder does not exist.'],
  [['missing.yaml'], 'missing.yaml: The file does not exist.'],
])('refuses %j before it runs anything', (args, message) => {
  const { at, test } = project({ 'x/a.scenario.yaml': fileOf({ one: 8 }) });
  expect(test(...args)).toMatchObject({ status: 2, stdout: '', stderr: expect.stringContaining(message) });
  expect([readFileSync(at('a.s'), 'utf8'), existsSync(at('test-results'))]).toEqual([PROGRAM, false]);
});

it('tells of firmware that has run astray, even where its scenario passes', () => {
  const { test } = project({ 'a.s': 'main: ldi:8 #7,r8\njmp @r0', 'x/a.scenario.yaml': fileOf({ one: 7 }) });
  expect(test()).toMatchObject({ status: 0, stdout: expect.stringContaining('error: There is no code at 0x000000.') });
});
