import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { Sources } from '../../inspector/sources';
import { Client } from '../support/dap';
import { BUILDS, callsElf, CLUSTER, inProject, lineOf, scratch } from '../support/paths';

const SOURCE = inProject('test/programs/calls.c');
const HEADER = inProject('test/programs/calls.h');
const at = (mark) => lineOf(SOURCE, `@${mark}`);

/** Every stop until the program ends. */
async function stopsOf(build, configure) {
  const client = new Client();
  const stops = [];
  client.on('stopped', async ({ body }) => {
    stops.push({ ...body, ...(await client.stack())[0] });
    await client.ask('continue');
  });
  await Promise.all([
    client.nextEvent('terminated'),
    client.begin({ program: callsElf(build), device: 'FR60' }, () => configure(client)),
  ]);
  return stops;
}

describe.each(BUILDS)('breakpoints in the %s build', (build) => {
  it('stop each time a line is run', async () => {
    const stops = await stopsOf(build, (client) => client.breakAt(SOURCE, at('second'), at('body')));
    expect(stops.map(({ line }) => line)).toEqual([at('second'), ...Array(7).fill(at('body'))]);
  });

  it('bind every copy of a line that was inlined from a header', async () => {
    const stops = await stopsOf(build, (client) => client.breakAt(HEADER, lineOf(HEADER, '@bump')));
    expect(stops.map(({ source, line }) => [source.name, line])).toEqual(
      Array(2).fill(['calls.h', lineOf(HEADER, '@bump')]),
    );
  });

  it('stop in a function at each call', async () => {
    const stops = await stopsOf(build, (client) =>
      client.ask('setFunctionBreakpoints', { breakpoints: [{ name: 'factorial' }] }),
    );
    expect(stops.map(({ name, reason }) => [name, reason])).toEqual(
      Array(4).fill(['factorial', 'function breakpoint']),
    );
  });
});

describe('a breakpoint', () => {
  it('on a line with no code moves to the next that has some', async () => {
    let bound;
    const stops = await stopsOf('O0', async (client) => ([bound] = await client.breakAt(SOURCE, at('comment'))));
    expect([bound.line, stops.map(({ line }) => line)]).toEqual([at('second'), [at('second')]]);
  });

  it('that cannot bind says why', async () => {
    const client = new Client();
    await client.until(() => client.begin({ program: callsElf('O0'), device: 'FR60', stopOnEntry: true }));
    const replies = [
      ...(await client.breakAt(SOURCE, 999)),
      ...(await client.breakAt(inProject('examples/cluster/src/lcd.c'), 5)),
      ...(await client.ask('setFunctionBreakpoints', { breakpoints: [{ name: 'total' }] })).breakpoints,
      ...(
        await client.ask('setInstructionBreakpoints', { breakpoints: [{ instructionReference: '0x10000', offset: 1 }] })
      ).breakpoints,
    ];
    expect(replies.map(({ verified, message }) => verified || message)).toEqual([
      'There is no code on this line or after it.',
      'The image holds no code from this file.',
      'The image has no function "total".',
      'No instruction begins at 0x010001, which is odd.',
    ]);
  });

  it('added while running binds at once, and stops nothing until it is hit', async () => {
    const client = new Client();
    const main = inProject('examples/cluster/src/main.c');
    await client.begin({ program: CLUSTER });
    const [unreached] = await client.breakAt(main, lineOf(main, 'trip_millimetres = 0'));
    await client.nextEvent('mb91460/board');
    expect([unreached.verified, client.bodies('stopped')]).toEqual([true, []]);
    const stop = await client.go('mb91460/input', { kind: 'serial', channel: 4, bytes: [0x72] });
    expect(stop.hitBreakpointIds).toEqual([unreached.id]);
  });

  it('binds in a workspace where the sources have moved', async () => {
    const path = scratch({ 'out/deep/app.elf': readFileSync(callsElf('O0')), 'code/calls.c': readFileSync(SOURCE) });
    const client = new Client();
    const configuration = { program: 'out/deep/app.elf', cwd: path(), device: 'FR60' };
    const stop = await client.until(() =>
      client.begin(configuration, () => client.breakAt(path('code/calls.c'), at('first'))),
    );
    expect([stop.source.path, stop.line]).toEqual([path('code/calls.c'), at('first')]);
  });
});

describe('source paths from another machine', () => {
  const BUILT = ['C:/Work/App/src/Main.c', 'C:/Work/App/can/init.c', 'C:/Work/App/lcd/init.c'];
  function sources(files, sourceMap) {
    const path = scratch(Object.fromEntries(files.map((file) => [file, ''])));
    return { path, found: new Sources(BUILT, { program: path('app.elf'), cwd: path(), sourceMap }) };
  }

  it('are found by their longest like ending, in any letter case', () => {
    const { path, found } = sources(['main.c', 'x/can/init.c', 'x/lcd/init.c']);
    expect(BUILT.map((file) => found.localPath(file))).toEqual(['main.c', 'x/can/init.c', 'x/lcd/init.c'].map(path));
    expect(found.buildPathsOf(path('x/lcd/../can/init.c'))).toEqual([BUILT[1]]);
  });

  it('are not taken for a namesake', () => {
    const { found } = sources(['can/init.c']);
    expect(found.localPath(BUILT[2])).toBeUndefined();
  });

  it('follow sourceMap first', () => {
    const { path, found } = sources(['old/src/Main.c', 'new/src/Main.c'], { 'c:\\work\\app\\': 'new' });
    expect(found.localPath(BUILT[0])).toBe(path('new/src/Main.c'));
    expect(found.buildPathsOf(path('old/src/Main.c'))).toContain('built from another file of this name');
  });

  it('are not guessed where two fit alike', () => {
    const { path, found } = sources(['init.c']);
    expect(found.buildPathsOf(path('init.c'))).toContain('could be any of');
  });
});
