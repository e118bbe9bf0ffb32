import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { TRACE_LENGTH } from '../../instruments/can/trace';
import { Client } from '../support/dap';
import { CLUSTER, CLUSTER_BOARD, inProject, lineOf, scratch } from '../support/paths';

const MAIN = inProject('examples/cluster/src/main.c');

/** The example, stopped each time that it reports: once a virtual second. */
async function cluster() {
  const client = new Client();
  await client.until(() =>
    client.begin({ program: CLUSTER, board: CLUSTER_BOARD }, () =>
      client.breakAt(MAIN, lineOf(MAIN, 'serial_print("speed ")')),
    ),
  );
  const give = (input) => client.ask('mb91460/input', { kind: 'can', bus: 0, ...input });
  const ignitionOff = () => client.ask('mb91460/input', { kind: 'control', mcu: 1, part: 1, value: 0 });
  return { client, give, ignitionOff, view: (query) => client.ask('mb91460/can', query) };
}

describe('the CAN view', () => {
  it("has each channel's rate, state and objects, and the trace", async () => {
    const { client, view } = await cluster();
    const { buses, channels, trace, frames, errors, database } = await view();
    // Half the throttle is 512 of 1023 parts of 240 km/h: 120.11, in third gear at 800 + 12011 / 4 rpm.
    const data = [12_011 & 0xff, 12_011 >> 8, (3802 * 4) >> 8, (3802 * 4) & 0xff, 3];
    expect([buses[0], frames, errors, database]).toEqual(['Powertrain', 20, 0, 'cluster.dbc']);
    expect(channels).toMatchObject([
      {
        name: 'CAN0',
        bitRate: 500_000,
        state: 'active',
        objects: [{ number: 1, id: 0x100, mask: null, transmits: false, data }],
      },
      { name: 'engine.CAN4', bitRate: 500_000, transmitErrors: 0, objects: [{ transmits: true, data }] },
    ]);
    expect(trace[0].time - trace[1].time).toBeCloseTo(0.05, 5);
    expect([await client.valueOf('speed'), await client.valueOf('revolutions'), client.output]).toEqual([
      120,
      3802,
      expect.not.stringContaining('warning'),
    ]);
  });

  it('filters by identifier, range, name, sender and error', async () => {
    const { client, give, view } = await cluster();
    await give({ action: 'inject', error: 'form', frames: 1 });
    for (const id of [0x7df, 0x1ab]) await give({ action: 'send', frame: { id, data: [] } });
    await client.go('continue');
    const found = async (filter) =>
      [...new Set((await view({ filter })).trace.map(({ frame }) => frame.id))].sort((a, b) => a - b);
    const filters = ['0x7DF', '100-1ff', 'revol', 'you -1ab', 'error', '-drive'];
    expect(await Promise.all(filters.map(found))).toEqual([
      [0x7df],
      [0x100, 0x1ab],
      [0x100],
      [0x7df],
      [0x7df],
      [0x1ab, 0x7df],
    ]);
    expect((await view({ latestOnly: true })).trace.map(({ frame }) => frame.id)).toEqual([0x100, 0x1ab, 0x7df]);
  });

  it('forgets the oldest frames of a full bus', async () => {
    const { client, give, view } = await cluster();
    await give({ action: 'repeat', frame: { id: 0x200, data: [] }, period: 0 });
    for (let second = 0; second < 3; second++) await client.go('continue');
    const { frames, load, trace } = await view();
    expect([frames > TRACE_LENGTH, load, trace.length]).toEqual([true, expect.closeTo(1, 1), 100]);
    expect((await view({ before: 1.5 })).trace).toEqual([]);
  });

  it.each([
    [{ action: 'send', frame: { id: 0x800, extended: false } }, 'A standard CAN identifier is 0 to 0x7FF'],
    [{ action: 'send' }, 'no input for the board'],
    [{ action: 'send', frame: {} }, 'identifier'],
    [{ action: 'repeat', frame: { id: 1 }, period: -1 }, 'A period is from 0 up to a day.'],
    [{ action: 'send', frame: { id: 1 }, bus: 99 }, 'There is no CAN bus number 99.'],
    [{ action: 'inject', error: 'smoke', frames: 1 }, 'no input for the board'],
  ])('refuses %j', async (input, message) => {
    await expect((await cluster()).give(input)).rejects.toThrow(message);
  });
});

describe('files', () => {
  it.each(['drive.log', 'drive.asc'])('%s, recorded in one run, drives the cluster of the next', async (name) => {
    const path = scratch()(name);
    const { client, ignitionOff } = await cluster();
    await client.ask('mb91460/input', { kind: 'control', mcu: 1, part: 0, value: 1 });
    await client.ask('mb91460/recordCan', { bus: 0, path });
    await client.go('continue');
    await client.go('restart');
    expect([readFileSync(path, 'utf8').match(/C0 ?5D/g).length, await client.valueOf('speed')]).toEqual([20, 120]);

    await ignitionOff();
    await client.ask('mb91460/replayCan', { bus: 0, path });
    await client.go('continue');
    expect(await client.valueOf('speed')).toBe(240);
  });

  it('a DBC file and the probes that were chosen outlast a restart', async () => {
    const { client, view } = await cluster();
    await client.ask('mb91460/openDbc', { bus: 0, path: inProject('test/samples/vehicle.dbc') });
    await client.ask('mb91460/chooseProbes', { names: ['engine.TX4'] });
    await expect(client.ask('mb91460/openDbc', { bus: 0, path: MAIN })).rejects.toThrow('This is not a DBC file');
    await client.go('restart');
    expect([(await view()).database, (await client.ask('mb91460/probes')).chosen]).toEqual([
      'vehicle.dbc',
      ['engine.P22_1'],
    ]);
  });
});
