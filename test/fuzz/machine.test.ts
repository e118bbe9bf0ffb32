import fc from 'fast-check';
import { expect, it } from 'vitest';
import { BoardViewer } from '../../debug-adapter/views/board-view';
import { viewClocks } from '../../debug-adapter/views/clock-view';
import { viewInterrupts } from '../../debug-adapter/views/interrupt-view';
import { registerValues } from '../../debug-adapter/views/peripheral-view';
import { IO_SPACE_SIZE } from '../../emulator/core/io-space';
import { fromSeconds } from '../../emulator/core/time';
import { DEVICES } from '../../emulator/devices/devices';
import { gatherInsight } from '../../insight/insight';
import { targetsOf } from '../../inspector/target';
import { Threads } from '../../inspector/threads';
import { launch } from '../../launch/launch';
import { digest } from '../support/cluster';
import { scratch } from '../support/paths';
import { mhx, words } from '../support/records';
import { forMany } from './fuzzing';

const START = 0xf4000;
const anyWord = fc.noBias(fc.integer());

function lookAtEverything(launched) {
  const [target] = targetsOf(launched);
  return [
    new BoardViewer(target.board, '').view(null),
    viewClocks(target.chip),
    viewInterrupts(target.chip),
    registerValues(target.chip),
    new Threads(target).all,
  ];
}

it.each(Object.keys(DEVICES))(
  'random bytes as the firmware of an %s run to the end of their time, alike on both engines',
  async (device) => {
    const inCode = fc.nat(0x7ff).map((half) => START + 2 * half);
    const pointer = fc.oneof(
      inCode,
      fc.nat(0x7ff),
      fc.nat(0xfff).map((offset) => 0x2e000 + offset),
      anyWord,
    );
    const firmware = fc.record({
      code: fc.noBias(fc.uint8Array({ minLength: 0x1000, maxLength: 0x1000 })),
      vectors: fc.array(inCode, { minLength: 256, maxLength: 256 }),
      // Most random code is lost within a few instructions, so it is put back on its feet again and again.
      restarts: fc.array(fc.tuple(inCode, fc.array(pointer, { minLength: 15, maxLength: 15 })), {
        minLength: 60,
        maxLength: 60,
      }),
    });
    await forMany(3, firmware, ({ code, vectors, restarts }) => {
      const program = scratch({ 'a.mhx': mhx({ [START]: code, 0xffc00: words(...vectors) }) })('a.mhx');
      const [interpreted, translated] = ['interpreter', 'translator'].map((engine) => {
        const launched = launch({ program, device, engine, entry: START, semihosting: true });
        const { rig } = launched;
        const findings = gatherInsight(
          launched,
          targetsOf(launched),
          engine === 'interpreter' ? { coverage: true, profile: true, stack: true } : {},
        );
        for (const [pc, values] of restarts) {
          const registers = {
            ...Object.fromEntries(values.map((value, index) => [`r${index}`, value])),
            r15: 0x2f000,
            tbr: 0xffc00,
            pc,
          };
          for (const [register, value] of Object.entries(registers)) rig.apply({ kind: 'cpu', register, value });
          rig.runUntil(rig.now + fromSeconds(device === 'FR60' ? 20e-6 : 1e-3));
        }
        findings();
        lookAtEverything(launched);
        return [rig.now, digest(rig)];
      });
      expect(translated).toEqual(interpreted);
    });
  },
);

it.each(Object.keys(DEVICES).filter((name) => name !== 'FR60'))(
  'random accesses to all of the I/O space of an %s leave it running',
  async (device) => {
    const program = scratch({ 'a.s': 'main: bra main' })('a.s');
    const addresses = launch({ program, device })
      .rig.board()
      .chip.io.registers.map(({ address }) => address);
    const access = fc.record({
      kind: fc.constantFrom('write', 'write', 'write', 'read', 'poke'),
      address: fc.oneof(fc.noBias(fc.nat(IO_SPACE_SIZE - 1)), {
        weight: 4,
        arbitrary: fc.noBias(fc.constantFrom(...addresses)),
      }),
      size: fc.constantFrom(1, 2, 4),
      value: fc.oneof(anyWord, anyWord, fc.constantFrom(0, 1, -1)),
    });
    await forMany(2, fc.array(fc.noBias(access), { minLength: 3000, maxLength: 3000 }), (accesses) => {
      const launched = launch({ program, device });
      const { rig } = launched;
      accesses.forEach((input, index) => {
        rig.apply(input);
        rig.runUntil(fromSeconds((index + 1) * 2e-6));
      });
      lookAtEverything(launched);
      expect(rig.now).toBe(fromSeconds(6e-3));
    });
  },
);

it.each([0, 0x55, 0xff])('every byte of I/O space takes %i', (value) => {
  const { rig } = launch({ program: scratch({ 'a.s': 'main: bra main' })('a.s') });
  for (let address = 0; address < IO_SPACE_SIZE; address++) rig.apply({ kind: 'write', address, size: 1, value });
  expect([rig.runUntil(fromSeconds(1e-3)), rig.now]).toEqual(['done', fromSeconds(1e-3)]);
});
