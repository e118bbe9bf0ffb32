import { describe, expect, it } from 'vitest';
import { isCall } from '../../emulator/cpu/decoder';
import { Op } from '../../emulator/cpu/operations';
import { DebugInfo } from '../../firmware/debug-info';
import { callStack } from '../../inspector/call-stack';
import { Target } from '../../inspector/target';
import { launch } from '../../launch/launch';
import { BUILDS, callsElf, CLUSTER } from '../support/paths';

const targetOf = (options) => new Target(launch(options).mcus[0]);

/** Steps a program, and compares the call stack at each instruction with a record of the calls really made. */
function mismatches(target, steps, matches = (found, real) => found.join() === real.join()) {
  const { cpu, host } = target.chip;
  const real = [];
  const wrong = [];
  const checked = new Set();
  let afterSlot = () => undefined;
  target.board.runner.watch(
    {
      shouldStop(pc) {
        const place = [pc, cpu.get('r15'), ...real].join();
        const found = () =>
          callStack(target)
            .slice(1)
            .map((frame) => frame.pc);
        if (!checked.has(place) && !matches(found(), real)) wrong.push(target.debugInfo.nameOf(pc) ?? pc.toString(16));
        checked.add(place);
        const { form, next } = target.instructionAt(pc);
        let change = () => undefined;
        if (isCall(form)) change = () => real.unshift(next + (form.delayed ? 2 : 0));
        if (form.operation === Op.Return || form.operation === Op.ReturnFromInterrupt) change = () => real.shift();
        afterSlot();
        afterSlot = form.delayed ? change : () => undefined;
        if (!form.delayed) change();
        return false;
      },
    },
    'everywhere',
  );
  cpu.exceptions.interrupting.add(() => real.unshift(cpu.pc));
  while (cpu.instructions < steps && host.exitCode === null) target.board.runner.step();
  expect(cpu.instructions).toBeGreaterThan(300);
  return [...new Set(wrong)];
}

describe('the call stack is right at every instruction', () => {
  it.each(BUILDS)('of the %s build', (build) => {
    expect(mismatches(targetOf({ program: callsElf(build), device: 'FR60' }), 10_000)).toEqual([]);
  });

  it('of the cluster, through interrupts and a main that never returns', () => {
    const target = targetOf({ program: CLUSTER });
    expect(mismatches(target, 40_000)).toEqual([]);
    expect(target.chip.bus.peek(target.debugInfo.findSymbols('milliseconds')[0].address, 4)).toBeGreaterThan(0);
  });
});

describe('with no symbols, the call stack is never wrong', () => {
  it.each(BUILDS)('in the %s build', (build) => {
    const target = Object.assign(targetOf({ program: callsElf(build), device: 'FR60' }), {
      debugInfo: new DebugInfo(),
    });
    let [complete, all] = [0, 0];
    const isStartOf = (found, real) => {
      all++;
      if (found.length === real.length) complete++;
      return found.every((address, index) => address === real[index]);
    };
    expect(mismatches(target, 10_000, isStartOf)).toEqual([]);
    expect(complete / all).toBeGreaterThan(0.9);
  });
});
