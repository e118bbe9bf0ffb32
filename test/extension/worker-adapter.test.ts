import { readFileSync } from 'node:fs';
import { expect, it, onTestFinished, vi } from 'vitest';
import { WorkerAdapter } from '../../extension/worker-adapter';
import { inProject, scratch } from '../support/paths';

const shown = vi.hoisted(() => []);
vi.mock('vscode', () => ({
  window: { showErrorMessage: (text) => shown.push(text) },
  EventEmitter: class {
    listeners = [];
    event = (listener) => this.listeners.push(listener);
    fire = (message) => this.listeners.forEach((listener) => listener(message));
    dispose() {}
  },
}));

/** The real worker, which dies in a given way as soon as it is about to put a file in its place. */
const doomed = (death) => `
  require('node:fs').renameSync = () => { ${death} };
  require(${JSON.stringify(inProject('dist/worker.cjs'))});`;

it.each([
  ['process.exit(3)', 'ended with code 3'],
  ['setImmediate(() => { throw new Error("Out of order"); }); throw 0', 'Out of order'],
])('ends the session with a message when its thread does %s, and leaves the saved file whole', async (death, cause) => {
  const at = scratch({ 'worker.cjs': doomed(death), 'a.s': 'main: bra main', 'run.snapshot.json': 'as it was' });
  const adapter = new WorkerAdapter(at('worker.cjs'));
  onTestFinished(() => adapter.dispose());
  const messages = [];
  adapter.onDidSendMessage((message) => messages.push(message));
  const send = (seq, command, args) => adapter.handleMessage({ type: 'request', seq, command, arguments: args });

  send(1, 'launch', { program: at('a.s') });
  send(2, 'mb91460/saveSnapshot', { path: at('run.snapshot.json') });
  await expect.poll(() => messages.at(-1)?.event, { timeout: 30_000 }).toBe('terminated');
  send(3, 'disconnect');

  const answers = messages.filter(({ type }) => type === 'response').map(({ command, success }) => [command, success]);
  expect(answers).toEqual([
    ['launch', true],
    ['mb91460/saveSnapshot', false],
    ['disconnect', true],
  ]);
  expect(messages.findLast(({ event }) => event === 'output').body.output).toContain(cause);
  expect([shown.at(-1), readFileSync(at('run.snapshot.json'), 'utf8')]).toEqual([
    expect.stringContaining('has crashed'),
    'as it was',
  ]);
});
