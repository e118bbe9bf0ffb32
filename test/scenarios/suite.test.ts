import { expect, it } from 'vitest';
import { runSuite } from '../../scenarios/suite';
import { scratch } from '../support/paths';

/** Stands in for the emulator's thread. It dies as a scenario's name says, and otherwise tells its own number. */
const PLAYER = `
const { parentPort, threadId } = require('node:worker_threads');
parentPort.on('message', (id) => {
  if (id.name === 'throws') throw new Error('Out of order');
  if (id.name === 'exits') process.exit(9);
  parentPort.postMessage({ result: { ...id, status: 'passed', threadId } });
});`;

async function run(jobs, ...ids) {
  const results = [];
  const workerPath = scratch({ 'player.cjs': PLAYER })('player.cjs');
  await runSuite(
    ids.map(([file, name]) => ({ file, name })),
    { workerPath, jobs, onResult: (result) => results.push(result) },
  );
  return results;
}

it('gives files threads of their own, as far as the jobs allow', async () => {
  const ids = [
    ['a', '1'],
    ['b', '1'],
    ['a', '2'],
  ];
  const threadsOf = async (jobs) => new Set((await run(jobs, ...ids)).map(({ threadId }) => threadId)).size;
  expect([await threadsOf(1), await threadsOf(8)]).toEqual([1, 2]);
});

it('reports a crash as the error of one scenario, and goes on', async () => {
  expect(await run(1, ['a', 'throws'], ['a', 'exits'], ['a', 'fine'])).toMatchObject([
    { status: 'error', message: expect.stringMatching(/^The emulator has crashed.*Out of order/s) },
    { status: 'error', message: expect.stringContaining('ended with code 9') },
    { status: 'passed' },
  ]);
});
