import { DebugClient } from '@vscode/debugadapter-testsupport';
import { readFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { describe, expect, it } from 'vitest';
import { assemble } from '../support/assemble';
import { CLI, mb91460 } from '../support/command';
import { callsElf, CLUSTER, CLUSTER_BOARD, inProject, lineOf, scratch } from '../support/paths';

const rawProgram = (source) => [
  scratch({ 'app.bin': assemble(source, 0xf4000).bytes })('app.bin'),
  '--load-address',
  "H'F4000",
];

describe('mb91460 asm', () => {
  it.each([['a.elf'], ['a.mhx'], ['a.bin', '--load-address', '0xF4000']])(
    'writes %s, which runs',
    (name, ...options) => {
      const at = scratch({ 'a.s': 'ldi:8 #7,r4\nldi:8 #1,r0\nint #10\n' });
      expect(mb91460(['asm', at('a.s'), '-o', at(name)]).status).toBe(0);
      expect(mb91460(['run', at(name), '--semihosting', ...options]).status).toBe(7);
    },
  );

  it('lists the mistakes as a compiler does, and overwrites nothing', () => {
    const at = scratch({ 'a.s': 'nop\n  add #99,r0\n', 'a.elf': 'old', 'b.s': 'nop' });
    expect(mb91460(['asm', at('a.s')])).toMatchObject({
      status: 2,
      stderr: `${at('a.s')}:2:8: error: 99 is out of range: this takes 0 to 15.\n`,
    });
    expect(mb91460(['asm', at('b.s'), '-o', at('b.s')]).stderr).toContain('would be overwritten');
    expect([readFileSync(at('a.elf'), 'utf8'), readFileSync(at('b.s'), 'utf8')]).toEqual(['old', 'nop']);
  });
});

it.each([
  ['header', '#define PDR16 (*(volatile IO_BYTE *)0x010)'],
  ['svd', '<name>MB91F465K</name>'],
])('mb91460 %s describes a part', (command, text) => {
  expect(mb91460([command, '--device', 'MB91F465K']).stdout).toContain(text);
});

describe('mb91460 run', () => {
  it('gives the same result on both engines, as they are bundled', () => {
    const [reference, translated] = [['--engine', 'interpreter'], []].map(
      (engine) =>
        mb91460(['run', inProject('bench/workload.elf'), '--device', 'FR60', '--for', '200ms', '--json', ...engine])
          .stdout,
    );
    expect([JSON.parse(reference).cycles >= 20e6, translated]).toEqual([true, reference]);
  });

  it('joins a USART to its standard streams, and ends with JSON when the time is up', () => {
    const { status, stdout, stderr } = mb91460(
      ['run', CLUSTER, '--board', CLUSTER_BOARD, '--for', '1100ms', '--serial', '4', '--json'],
      'r',
    );
    const lines = stdout.trim().split(/\r?\n/);
    expect([status, stderr, lines.slice(1, -1)]).toEqual([0, '', ['trip reset', 'speed 120 km/h, fuel 75%']]);
    expect(JSON.parse(lines.at(-1))).toMatchObject({
      time: 1.1,
      cycles: expect.any(Number),
      instructions: expect.any(Number),
      pc: expect.any(Number),
    });
  });

  it('records CAN and pins, and replays what it has recorded to a cluster that is alone', () => {
    const at = scratch();
    const recording = ['--can-log', at('a.log'), '--vcd', at('a.vcd'), '--probes', 'P16_0,Speed needle'];
    expect(mb91460(['run', CLUSTER, '--board', CLUSTER_BOARD, '--for', '120ms', ...recording]).status).toBe(0);
    expect(readFileSync(at('a.log'), 'utf8')).toMatch(/^(\(0000000000\.\d{6}\) powertrain 100#EB2E3B6803\n){3}$/);
    expect(readFileSync(at('a.vcd'), 'utf8')).toMatch(
      /wire 1 A P16_0 .*\n.*real 64 C Speed_needle [^]*\n#120000000\n$/,
    );
    const replay = ['run', CLUSTER, '--can-replay', at('a.log'), '--serial', '4', '--for', '1100ms'];
    expect(mb91460(replay).stdout).toContain('speed 120 km/h');
    expect(mb91460([...replay, '--can-log', at('a.log')])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('would be overwritten'),
    });
  });

  it("exits with the firmware's code", () => {
    expect(mb91460(['run', callsElf('O2'), '--device', 'FR60'])).toMatchObject({ status: 10, stdout: 'done\n' });
  });

  it('offers host calls on a real part only when asked', () => {
    const program = [...rawProgram('LDI:8 #1,R0; LDI:8 #7,R4; INT #10'), '--for', '1ms'];
    expect([mb91460(['run', ...program]).status, mb91460(['run', ...program, '--semihosting']).status]).toEqual([0, 7]);
  });

  it('starts at a symbol', () => {
    const { stdout } = mb91460(['run', CLUSTER, '--entry', 'lcd_show', '--for', '0', '--json']);
    const { stdout: listing } = mb91460(['disasm', CLUSTER]);
    expect(JSON.parse(stdout).pc).toBe(parseInt(/^lcd_show:\n(\w+)/m.exec(listing)[1], 16));
  });

  it('does not wait for ever for a chip that nothing can wake', () => {
    const { status, stderr } = mb91460(['run', ...rawProgram('LDI:20 #0x481,R0; BORH #4,@R0')]);
    expect([status, stderr]).toEqual([1, 'mb91460: the chip is asleep, and nothing can wake it.\n']);
  });

  it('gives a diagnostic its function and source line', () => {
    const { stderr } = mb91460(['run', CLUSTER, '--device', 'MB91F467D', '--for', '10ms']);
    const line = lineOf(inProject('examples/cluster/src/lcd.c'), 'LCR0 =');
    expect(stderr).toMatch(new RegExp(`the MB91F467D has no LCR0 .* \\(at lcd_start\\+0x\\w+, src/lcd.c:${line}\\)`));
  });
});

describe('bad input', () => {
  const elf = readFileSync(CLUSTER);
  it.each([
    ['missing', undefined, 'does not exist'],
    ['empty', '', 'is empty'],
    ['truncated', elf.subarray(0, 5000), 'is truncated'],
    ['for ARM', elf.with(19, 40), 'another architecture, ARM'],
  ])('an image that is %s gets one message with its name and the cause', (_, content, cause) => {
    const path = scratch(content === undefined ? {} : { 'app.elf': content })('app.elf');
    const { status, stdout, stderr } = mb91460(['run', path]);
    expect([status, stdout, stderr.trim().split('\n')]).toEqual([2, '', [expect.stringContaining(cause)]]);
    expect(stderr).toContain(path);
  });

  it.each([
    [[], 'Name a command'],
    [['fly'], 'There is no command "fly"'],
    [['run'], 'Name one firmware image'],
    [['run', inProject('examples')], 'This is a folder'],
    [['run', CLUSTER, '--fast'], "Unknown option '--fast'"],
    [['run', CLUSTER, '--for', 'ever'], '"ever" is not a duration'],
    [['run', CLUSTER, '--entry', 'nowhere'], 'neither a symbol'],
    [['run', CLUSTER, '--entry', '0x900000'], 'outside the memory'],
    [['run', CLUSTER, '--serial', '16'], 'has no USART 16'],
    [['run', CLUSTER, '--board', CLUSTER], 'cluster.elf line 1'],
  ])('%j exits with 2: %s', (args, message) => {
    const { status, stderr } = mb91460(args);
    expect([status, stderr.trim().split('\n')]).toEqual([2, [expect.stringContaining(message)]]);
  });
});

it('mb91460 info says where an image starts, and why', () => {
  expect(mb91460(['info', CLUSTER]).stdout).toContain('0x0F4000 (_start), because the boot ROM enters there');
});

it('mb91460 dap serves a debugger on its standard streams', async () => {
  const path = inProject('examples/cluster/src/main.c');
  const line = lineOf(path, 'lcd_show(speed');
  // The client passes no arguments of its own, so the command goes in by a wrapper.
  const wrapper = scratch({
    'dap.mjs': `process.argv.push('dap'); await import(${JSON.stringify(pathToFileURL(CLI))});`,
  })('dap.mjs');
  const client = new DebugClient(process.execPath, wrapper, 'mb91460');
  client.defaultTimeout = 30_000;
  await client.start();
  await client.hitBreakpoint({ program: CLUSTER }, { path, line });
  expect((await client.stackTraceRequest({ threadId: 1 })).body.stackFrames[0]).toMatchObject({ name: 'main', line });
  await client.stop();
});
