import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { launch } from '../../launch/launch';
import { Client } from '../support/dap';
import { scratch } from '../support/paths';

const [OPEN, CLOSE, READ, WRITE, SEEK] = [2, 3, 4, 5, 6];
/** As newlib has them. */
const [WRITE_ONLY, READ_WRITE, APPEND, CREATE, TRUNCATE, EXCLUSIVE] = [1, 2, 8, 0x200, 0x400, 0x800];
const BUFFER = 0x4000;

/** A CPU that makes whatever host call it is asked to. A text among the arguments is passed in memory. */
function firmware(hasFolder = true) {
  const at = scratch({
    'a.s': 'main: int #10',
    'shared/in.txt': 'abcdef',
    'shared/sub/keep': '',
    'shared-too/secret': 'secret',
  });
  const { rig } = launch({ program: at('a.s'), device: 'FR60', hostFolder: hasFolder ? at('shared') : undefined });
  const { chip, runner } = rig.board();
  const start = chip.cpu.pc;
  const call = (number, ...args) => {
    args.forEach((value, index) => {
      if (typeof value === 'string') chip.memory.writeBytes(BUFFER, Buffer.from(`${value}\0`));
      chip.cpu.set(`r${4 + index}`, typeof value === 'string' ? BUFFER : value);
    });
    chip.cpu.set('r0', number);
    chip.cpu.set('pc', start);
    runner.step();
    return chip.cpu.get('r4') | 0;
  };
  const read = (file, length) =>
    Buffer.from(chip.memory.readBytes(BUFFER, call(READ, file, BUFFER, length))).toString();
  return { at, rig, call, read, complaint: () => chip.diagnostics.all.at(-1).message };
}

describe('host calls', () => {
  it('read, seek, write and append', () => {
    const { at, call, read } = firmware();
    const file = call(OPEN, 'in.txt', READ_WRITE);
    expect([file, read(file, 2), call(SEEK, file, 1, 1), read(file, 99), call(SEEK, file, -2, 2)]).toEqual([
      3,
      'ab',
      3,
      'def',
      4,
    ]);
    expect([call(WRITE, file, 'XYZ', 3), call(CLOSE, file), call(CLOSE, file)]).toEqual([3, 0, -1]);
    call(WRITE, call(OPEN, 'sub\\..\\in.txt', WRITE_ONLY | APPEND), '!', 1);
    call(WRITE, call(OPEN, 'sub/größe.txt', WRITE_ONLY | CREATE | TRUNCATE), 'new', 3);
    expect(['in.txt', 'sub/größe.txt'].map((name) => readFileSync(at(`shared/${name}`), 'utf8'))).toEqual([
      'abcdXYZ!',
      'new',
    ]);
  });

  it('fail as the flags and the limits say', () => {
    const { call } = firmware();
    expect([call(OPEN, 'none', 0), call(OPEN, 'in.txt', WRITE_ONLY | CREATE | EXCLUSIVE)]).toEqual([-1, -1]);
    const file = call(OPEN, 'in.txt', 0);
    expect([call(WRITE, file, 'a', 1), call(SEEK, file, -1, 0), call(SEEK, file, 2 ** 30 + 1, 0)]).toEqual([
      -1, -1, -1,
    ]);
    expect(Array.from({ length: 32 }, () => call(OPEN, 'in.txt', 0)).slice(-2)).toEqual([34, -1]);
  });

  it('take a cycle for each byte, beside the six of INT', () => {
    const { rig, call } = firmware();
    call(WRITE, 1, BUFFER, 1000);
    expect(rig.board().runner.cycles).toBe(1006);
  });

  it('go on from a snapshot at the same place in a file', () => {
    const { rig, call, read } = firmware();
    const file = call(OPEN, 'in.txt', 0);
    read(file, 2);
    const snapshot = rig.snapshot();
    call(CLOSE, file);
    rig.restore(snapshot);
    expect(read(file, 2)).toBe('cd');
  });

  it('reach no file until a folder is named', () => {
    const { at, call, complaint } = firmware(false);
    expect([call(OPEN, at('shared/in.txt'), 0), complaint()]).toEqual([-1, expect.stringContaining('--host-folder')]);
  });

  it.each([
    '../shared-too/secret',
    '..\\shared-too\\secret',
    'sub/../../new',
    'ABSOLUTE',
    'link',
    'dangling',
    'way/secret',
    'way/new',
    'pipe',
    'sub',
    '',
    'NUL.txt',
    'C:new',
  ])('cannot open %j', (name) => {
    const { at, call, complaint } = firmware();
    symlinkSync(at('shared-too/secret'), at('shared/link'));
    symlinkSync(at('shared-too/new'), at('shared/dangling'));
    symlinkSync(at('shared-too'), at('shared/way'));
    execFileSync('mkfifo', [at('shared/pipe')]);
    const path = name === 'ABSOLUTE' ? at('shared-too/secret') : name;
    expect([call(OPEN, path, 0), call(OPEN, path, WRITE_ONLY | CREATE | TRUNCATE)]).toEqual([-1, -1]);
    expect(complaint()).toMatch(/outside the folder|ordinary file/);
    expect([
      readdirSync(at('shared-too')),
      readFileSync(at('shared-too/secret'), 'utf8'),
      existsSync(at('new')),
    ]).toEqual([['secret'], 'secret', false]);
  });

  it('are not made again by going backwards, which ends at the latest of them', async () => {
    const source = `main: ldi:32 #name,r4\n ldi:20 #0x209,r5\n ldi:8 #2,r0\n int #10\n ldi:32 #name,r5\n ldi:8 #3,r6\n ldi:8 #5,r0\n int #10\nend: bra end\nname: .asciz "log"`;
    const at = scratch({ 'a.s': source });
    const client = new Client();
    await client.until(() =>
      client.begin({ program: at('a.s'), hostFolder: at() }, () => client.breakAt(at('a.s'), 9)),
    );
    await client.breakAt(at('a.s'));
    expect((await client.go('reverseContinue')).line).toBe(9);
    await client.go('stepIn', { granularity: 'instruction' });
    expect(readFileSync(at('log'), 'utf8')).toBe('log');
  });
});
