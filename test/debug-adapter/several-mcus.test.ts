import { describe, expect, it } from 'vitest';
import { Client } from '../support/dap';
import { CLUSTER, CLUSTER_BOARD, inProject, lineOf } from '../support/paths';

const [MAIN, ENGINE] = ['src/main.c', 'engine/engine.c'].map((file) => inProject(`examples/cluster/${file}`));
const SENDING = lineOf(ENGINE, 'IF1DATA(CHANNEL, 0)');

async function stoppedInEngine() {
  const client = new Client();
  const stop = await client.until(() =>
    client.begin({ program: CLUSTER, board: CLUSTER_BOARD }, () => client.breakAt(ENGINE, SENDING)),
  );
  const stackOf = async (threadId) => (await client.ask('stackTrace', { threadId })).stackFrames;
  return { client, stop, stackOf };
}

describe('several MCUs', () => {
  it('are one thread each, with its own stack, and stop together', async () => {
    const { client, stop, stackOf } = await stoppedInEngine();
    expect((await client.ask('threads')).threads).toEqual([
      { id: 1, name: 'cluster' },
      { id: 2, name: 'engine' },
    ]);
    expect(stop).toMatchObject({ reason: 'breakpoint', threadId: 2, allThreadsStopped: true });
    expect(await stackOf(2)).toMatchObject([
      { name: 'send_drive', line: SENDING },
      { name: 'main', source: { name: 'engine.c' } },
      { name: '_start' },
    ]);
    expect((await stackOf(1)).at(-2)).toMatchObject({ name: 'main', source: { name: 'main.c' } });
    expect(Math.abs(client.board.status.time - client.board.others[0].status.time)).toBeLessThan(11e-6);
  });

  it('step the thread that is asked for, while time passes for both', async () => {
    const { client, stackOf } = await stoppedInEngine();
    const before = client.board.status.time;
    expect(await client.go('next', { threadId: 2 })).toMatchObject({ reason: 'step', threadId: 2 });
    expect((await stackOf(2))[0].line).toBe(SENDING + 1);
    expect(client.board.status.time).toBeGreaterThan(before);
  });

  it('stop in turn, each breakpoint once for each time that it is passed', async () => {
    const { client } = await stoppedInEngine();
    await client.breakAt(MAIN, lineOf(MAIN, 'lcd_show(speed'));
    const threads = [];
    for (let stop = 0; stop < 7; stop++) threads.push((await client.go('continue')).threadId);
    // The cluster draws at about 7, 22, 42, 62, 82 and 102 ms. The engine sends again at 50 and 100.
    expect(threads).toEqual([1, 1, 1, 2, 1, 1, 2]);
  });

  it('have their own registers and memory', async () => {
    const { client, stackOf } = await stoppedInEngine();
    const [cluster, engine] = [(await stackOf(1))[0], (await stackOf(2))[0]];
    const pcOf = async ({ id }) => (await client.ask('evaluate', { expression: 'pc', frameId: id })).result;
    expect(await pcOf(cluster)).not.toBe(await pcOf(engine));
    const code = async ({ instructionPointerReference: memoryReference }) =>
      (await client.ask('disassemble', { memoryReference, instructionCount: 1 })).instructions[0];
    expect([(await code(engine)).location.name, (await code(cluster)).location.name]).toEqual([
      'engine.c',
      cluster.source.name,
    ]);
    const names = async (mcu) =>
      (await client.ask('mb91460/peripherals', { mcu })).peripherals
        .map(({ name }) => name)
        .filter((name) => /^CAN/.test(name));
    expect([(await names(0)).length, await names(1)]).toEqual([6, ['CAN4']]);
  });
});

it('stops at once for a chip that has been put into reset, and is held there', async () => {
  const client = new Client();
  await client.until(() => client.begin({ program: CLUSTER, board: CLUSTER_BOARD, stopOnEntry: true }));
  await client.ask('setExceptionBreakpoints', { filters: ['reset'] });
  const hold = () =>
    Promise.all([client.ask('continue'), client.ask('mb91460/input', { kind: 'pin', pin: 'INITX', drive: false })]);
  expect((await client.until(hold)).reason).toBe('exception');
  const [first, other] = [client.board, ...client.board.others].map(({ status }) => status.time);
  expect(Math.abs(first - other)).toBeLessThan(11e-6);
});
