import { describe, expect, it } from 'vitest';
import { writeSRecords } from '../../firmware/formats/image-writers';
import { writeCpuProfile } from '../../insight/cpuprofile';
import { assemble } from '../../library';
import { EXIT, watch, watchSource } from '../support/insight';
import { callsElf, CLUSTER, CLUSTER_BOARD, inProject, scratch } from '../support/paths';

/** Each node's own cycles, by its chain of names. */
const flatten = ({ children }, above = '') =>
  Object.assign(
    {},
    ...children.map((node) => ({ [above + node.name]: node.cycles, ...flatten(node, `${above}${node.name} > `) })),
  );
const totalOf = (node) => node.children.reduce((sum, child) => sum + totalOf(child), node.cycles);

describe('the profile', () => {
  // By the manual: CALL, RET and a taken BRA take 2 cycles, or 1 with a delay slot. MUL takes 5, INT 6, RETI 4, LDI:32 3.
  const CALLS = `
    main:   call work
            call:d work
            nop
            call tail
            ${EXIT}
    work:   mul r1,r2
            ret:d
            nop
    tail:   nop
            bra work`;

  it('gives each cycle to its chain of calls, through delay slots and tail calls', () => {
    expect(flatten(watchSource(CALLS).profile)).toEqual({
      main: 2 + 2 + 2 + 1 + 6,
      'main > work': 3 * 7,
      'main > tail': 3,
    });
  });

  it('knows a function by its address where there are no symbols', () => {
    const image = assemble(CALLS, { device: 'FR60' });
    const program = scratch({ 'a.mhx': writeSRecords(image) })('a.mhx');
    expect(Object.values(flatten(watch({ program, device: 'FR60' }).profile))).toEqual([13, 14, 10]);
  });

  it('gives a handler, with its entry, to its vector and not to what it has interrupted', () => {
    const source = `
      main:    ldi:32 #0x8000,r15
               int #64
               nop
               ${EXIT}
      handler: nop
               reti
               .section .vectors
               .space 0x3FC - 4 * 64
               .long handler`;
    expect(flatten(watchSource(source).profile)).toEqual({
      main: 3 + 1 + 1 + 6,
      '[vector 64]': 6,
      '[vector 64] > handler': 5,
    });
  });

  it('adds up to the cycles of each MCU, sleep included', () => {
    const { profile, rig } = watch({ program: CLUSTER, board: CLUSTER_BOARD }, 0.2);
    expect(profile.children.map(totalOf)).toEqual(rig.boards.map(({ runner }) => runner.cycles));
    expect(Object.keys(flatten(profile))).toEqual(
      expect.arrayContaining([
        '[cluster] > (idle)',
        '[cluster] > _start > main > lcd_show > show_number',
        '[cluster] > [vector 32: Reload timer 0] > tick_interrupt > tick_handler',
        '[engine] > _start > main > send_drive',
      ]),
    );
  });

  it('keeps the calls of each task apart', () => {
    const chains = Object.keys(
      flatten(watch({ program: inProject('test/programs/tasks.elf'), device: 'FR60' }, 0.005).profile),
    );
    expect(chains.filter((chain) => chain.endsWith('wait_in')).sort()).toEqual([
      'blink > wait_in',
      'listen > wait_in',
      'rest > wait_in',
    ]);
  });

  it('stays within bounds under recursion without end', () => {
    const { profile, rig } = watch({ program: scratch({ 'a.s': 'main: call main' })('a.s'), device: 'FR60' }, 0.01);
    expect([Object.keys(flatten(profile)).length, totalOf(profile)]).toEqual([200, rig.board().runner.cycles]);
  });

  it('is written so that each sample lasts for the cycles of its node', () => {
    const { nodes, samples, timeDeltas, endTime } = JSON.parse(writeCpuProfile(watchSource(CALLS).profile));
    const lasting = samples
      .slice(0, -1)
      .map((id, index) => [nodes[id - 1].callFrame.functionName, timeDeltas[index + 1]]);
    expect([lasting, endTime]).toEqual([
      [
        ['main', 13],
        ['work', 21],
        ['tail', 3],
      ],
      37,
    ]);
    expect(nodes[2].callFrame).toMatchObject({ url: expect.stringMatching(/^file:.*a\.s$/), lineNumber: 7 });
  });
});

describe('the mark of a stack', () => {
  it('is the lowest that its pointer has been, whether or not anything was written there', () => {
    const source = `
      main: ldi:32 #0x8000,r15
            st rp,@-r15
            call deep
            ${EXIT}
      deep: enter #100
            mov r15,r1
            add2 #-16,r1
            mov r1,r15
            leave
            ret`;
    expect(watchSource(source).stacks).toEqual([
      { name: 'system stack', top: 0x8000, used: 4 + 100 + 16, deepestIn: 'deep' },
    ]);
  });

  it("is kept apart for the user's stack and the system's, which takes an interrupt's eight bytes", () => {
    const source = `
      main:    ldi:32 #0x8000,r15
               orccr #0x20
               ldi:32 #0x7F00,r15
               st r0,@-r15
               int #64
               ${EXIT}
      handler: reti
               .section .vectors
               .space 0x3FC - 4 * 64
               .long handler`;
    expect(watchSource(source).stacks).toMatchObject([
      { name: 'system stack', used: 8, size: 0x100 },
      { name: 'user stack', used: 4 },
    ]);
  });

  it('covers an array of 400 words in C', () => {
    const [stack, ...others] = watch({ program: callsElf('O0'), device: 'FR60' }).stacks;
    expect([stack.top, stack.used > 1600 && stack.used < 1700, stack.deepestIn, others]).toEqual([
      0x800000,
      true,
      'leaf',
      [],
    ]);
  });

  it('is found for each task, with the 128 words that it has', () => {
    const { stacks } = watch({ program: inProject('test/programs/tasks.elf'), device: 'FR60' }, 0.005);
    expect(stacks.filter(({ name }) => name === 'stacks').map(({ size }) => size)).toEqual([512, 512, 512, 512, 512]);
  });
});
