import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { fromSeconds } from '../../emulator/core/time';
import { sharesOf, writeLcov } from '../../insight/lcov';
import { launch } from '../../launch/launch';
import { findProgram } from '../../scripts/lib/shell.mjs';
import { digest } from '../support/cluster';
import { EXIT, watch, watchSource } from '../support/insight';
import { BUILDS, callsElf, CLUSTER, CLUSTER_BOARD, inProject, lineOf, scratch } from '../support/paths';

const CALLS = inProject('test/programs/calls.c');
const coverageOf = (build) => watch({ program: callsElf(build), device: 'FR60' }).coverage;

it('counts lines, and both ways of each conditional branch', () => {
  const lines = ['ldi:8 #5,r1', '1: add2 #-1,r1', 'bne:d 1b', 'nop', 'bra 2f', 'beq 1b', `2: ${EXIT}`];
  const [file] = watchSource(lines.join('\n')).coverage;
  expect(file.lines.map(({ count }) => count)).toEqual([1, 5, 5, 5, 1, 0, 1, 1]);
  expect(writeLcov([file]).match(/^BR.*/gm)).toEqual([
    'BRDA:3,0,0,4',
    'BRDA:3,0,1,1',
    'BRDA:6,0,0,-',
    'BRDA:6,0,1,-',
    'BRF:4',
    'BRH:2',
  ]);
});

it.skipIf(!findProgram('gcov'))('gives each line and function the count that gcov gives it on the host', () => {
  const at = scratch({ 'write.c': 'int host_write(void) { return 0; }' });
  const run = (command, ...args) => execFileSync(command, args, { cwd: at(), encoding: 'utf8' });
  run('sh', '-c', 'gcc --coverage -c "$0" && gcc --coverage calls.o write.c && (./a.out; true)', CALLS);
  const { lines, functions } = JSON.parse(run('gcov', '--json-format', '--stdout', 'calls.o')).files.find(
    ({ file }) => file === CALLS,
  );
  const own = coverageOf('O0').find(({ path }) => path === CALLS);

  // gcov counts a function's opening on the line of its name, and the debug information on that of its brace.
  const statements = lines.filter((line) => !functions.some(({ start_line }) => start_line === line.line_number));
  expect(statements.length).toBeGreaterThan(20);
  expect(own.lines).toEqual(
    expect.arrayContaining(statements.map(({ line_number: line, count }) => ({ line, count }))),
  );
  expect(Object.fromEntries(own.functions.map(({ name, count }) => [name, count]))).toEqual(
    Object.fromEntries(functions.map(({ name, execution_count }) => [name, execution_count])),
  );
});

it.each(BUILDS)('counts the body of a loop of seven in the %s build', (build) => {
  const { lines } = coverageOf(build).find(({ path }) => path === CALLS);
  expect(lines.find(({ line }) => line === lineOf(CALLS, '@body')).count).toBe(7);
});

it.skipIf(!findProgram('lcov'))('writes LCOV in which lcov finds the same totals', () => {
  const { coverage } = watch({ program: CLUSTER, board: CLUSTER_BOARD }, 0.1);
  const at = scratch({ 'lcov.info': writeLcov(coverage) });
  const summary = execFileSync('sh', ['-c', 'lcov --summary lcov.info --rc lcov_branch_coverage=1 2>&1'], {
    cwd: at(),
    encoding: 'utf8',
  });
  for (const [what, [reached, all]] of Object.entries(sharesOf(coverage)))
    expect(summary).toContain(`(${reached} of ${all} ${what})`);
  expect(readFileSync(at('lcov.info'), 'utf8')).toContain(`SF:${inProject('examples/cluster/engine/engine.c')}\n`);
});

it('leaves the run exactly as it is unwatched', () => {
  const { rig } = launch({ program: CLUSTER, board: CLUSTER_BOARD });
  rig.runUntil(fromSeconds(0.3));
  expect(digest(watch({ program: CLUSTER, board: CLUSTER_BOARD }, 0.3).rig)).toBe(digest(rig));
});
