import { renameSync, cpSync } from 'node:fs';
import { join, basename } from 'node:path';
import { describe, expect, it } from 'vitest';
import { runScenario } from '../../scenarios/run-scenario';
import { readScenarioFile } from '../../scenarios/scenario-file';
import { Client, stoppedAt } from '../support/dap';
import { inProject, lineOf, scratch } from '../support/paths';
import { play, scenarioText } from '../support/scenarios';

const MAIN = inProject('examples/cluster/src/main.c');
const STEPS = ['wait: 50ms', 'send serial: r', 'expect serial: trip reset', 'expect value: speed, is: 120'];
const scenarioOf = (steps) => scratch({ 'a.yaml': scenarioText(steps) })('a.yaml');
const verdictAfter = async (client, action) => (await Promise.all([client.nextEvent('mb91460/verdict'), action()]))[0];

describe('a scenario in the debugger', () => {
  it('stops at breakpoints, and ends at the same virtual time as without a debugger', async () => {
    const client = await stoppedAt({ scenario: scenarioOf(STEPS) }, MAIN, 'trip_millimetres = 0');
    await client.go('next');
    const ended = client.nextEvent('terminated');
    expect(await verdictAfter(client, () => client.ask('continue'))).toEqual({
      status: 'passed',
      virtualTime: play(STEPS).virtualTime,
    });
    await ended;
  });

  it('stops where a step fails, and can go back from there', async () => {
    const client = new Client();
    const scenario = scenarioOf([...STEPS, 'expect value: fuel, is: 3, within: 1ms']);
    expect(await client.until(() => client.begin({ scenario }))).toMatchObject({
      reason: 'exception',
      text: 'Expected: fuel is 3, within 1 ms. Actual: 75.',
    });
    await client.breakAt(MAIN, lineOf(MAIN, 'trip_millimetres = 0'));
    expect((await client.go('reverseContinue')).name).toBe('reset_trip_if_asked');
  });

  it('hears nothing twice when the past is run through again', async () => {
    const steps = [...STEPS, 'expect serial: trip reset, within: 10ms'];
    const client = await stoppedAt({ scenario: scenarioOf(steps) }, MAIN, 'trip_millimetres = 0');
    await client.ask('setBreakpoints', {
      source: { path: MAIN },
      breakpoints: [{ line: lineOf(MAIN, 'lcd_show(speed'), condition: 'speed == 80' }],
    });
    await client.go('continue');
    await client.breakAt(MAIN);
    await client.go('reverseContinue');
    const { failure, virtualTime } = play(steps);
    expect(await verdictAfter(client, () => client.ask('continue'))).toMatchObject({ failure, virtualTime });
  });

  it('goes on after an edit, but not after one to its past', async () => {
    const client = await stoppedAt({ scenario: scenarioOf(STEPS) }, MAIN, 'trip_millimetres = 0');
    await client.show('frames = 0');
    await client.go('next');
    expect(client.bodies('mb91460/verdict')).toEqual([]);
    await client.go('stepBack');
    await client.show('frames = 1');
    expect((await verdictAfter(client, () => client.ask('continue'))).message).toContain('its past has been changed');
  });

  it('is refused at launch if it names what is not there', async () => {
    await expect(new Client().ask('launch', { scenario: scenarioOf(['press: Horn']) })).rejects.toThrow(
      'line 3: the board has no button',
    );
  });
});

it('opens the snapshot of a failure by itself, even from a project that has been moved', async () => {
  const at = scratch();
  cpSync(inProject('examples/cluster'), at('here'), { recursive: true });
  const keys = { program: 'cluster.elf', board: 'cluster.board.json' };
  cpSync(scratch({ a: scenarioText(['expect value: speed, is: 1, within: 400ms'], keys) })('a'), at('here/a.yaml'));
  const { result } = runScenario(readScenarioFile(at('here/a.yaml'))[0], { resultsFolder: at('here/results') });
  renameSync(at('here'), at('there'));

  const client = new Client();
  const stop = await client.until(() =>
    client.begin({ snapshot: join(at('there/results'), basename(result.snapshot)) }),
  );
  expect([stop.line, client.board.status.time, await client.valueOf('speed')]).toEqual([
    result.failure.source.line,
    0.4,
    120,
  ]);
});
