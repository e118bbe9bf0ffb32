import { gunzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { Chip } from '../../../emulator/chip/chip';
import { decodeOpcode } from '../../../emulator/cpu/decoder';
import { isTranslatable } from '../../../emulator/cpu/translator/semantics';
import { DEVICES } from '../../../emulator/devices/devices';
import { hasReference, readReference } from '../../support/paths';
import { EAGER } from '../../support/test-chip';

const DEDICATED = ['ssp', 'usp', 'pc', 'tbr', 'rp', 'mdh', 'mdl'];
const number = (text) => parseInt(text, 16);
const bytesOf = (memory) =>
  Object.entries(memory).flatMap(([address, text]) =>
    [...Buffer.from(text, 'hex')].map((byte, offset) => [number(address) + offset, byte]),
  );

/** What differs from the case's expectation, as a list of names. */
function run({ cpu, bus }, { code, steps, before, after, psMask, cycles }) {
  // A NOP between cases, so that none waits for the one before.
  cpu.set('pc', 0x1000);
  cpu.run(cpu.cycles + 1);
  cpu.set('ps', number(before.ps));
  before.r.forEach((value, index) => cpu.set(`r${index}`, number(value)));
  for (const name of DEDICATED) cpu.set(name, number(before[name]));
  for (const [address, byte] of bytesOf({ ...before.mem, [before.pc]: code })) bus.poke(address, 1, byte);

  const start = cpu.cycles;
  cpu.translator?.arrive(cpu.pc);
  // The first of two steps is always a delayed branch, which takes one cycle.
  cpu.run(start + steps);
  const extraCycles = cpu.cycles - start - cycles;
  return [
    ...before.r.flatMap((value, index) =>
      cpu.get(`r${index}`) === number(after.r?.[index] ?? value) ? [] : `r${index}`,
    ),
    ...DEDICATED.filter((name) => cpu.get(name) !== number(after[name] ?? before[name])),
    ...((cpu.get('ps') ^ number(after.ps ?? before.ps)) & number(psMask) ? ['ps'] : []),
    ...[...new Map([...bytesOf(before.mem), ...bytesOf(after.mem ?? {})])].flatMap(([address, byte]) =>
      bus.peek(address, 1) === byte ? [] : 'memory',
    ),
    ...(extraCycles === 0 || (extraCycles === 1 && steps === 2) ? [] : ['cycles']),
  ];
}

describe.skipIf(!hasReference)('the single-step vectors of two other emulators', () => {
  it.each(['interpreter', 'translator'])(
    'all pass on the %s',
    (engine) => {
      const cases = gunzipSync(readReference('cpu-vectors.jsonl.gz'))
        .toString()
        .trim()
        .split('\n')
        .map((line) => JSON.parse(line));
      const chip = new Chip({ device: DEVICES.FR60, engine });
      const { translator } = chip.cpu;
      if (translator) translator.tuning = { ...EAGER, heat: 1, mostSteps: 1 };
      chip.bus.poke(0x1000, 2, 0x9fa0);
      const failures = cases
        .map((vector) => ({ form: vector.form, code: vector.code, wrong: run(chip, vector) }))
        .filter(({ wrong }) => wrong.length > 0);
      expect(cases).toHaveLength(18_816);
      expect({ count: failures.length, first: failures.slice(0, 10) }).toEqual({ count: 0, first: [] });

      const translatable = cases.filter(({ code, steps }) =>
        code
          .match(/.{4}/g)
          .slice(0, steps)
          .every((opcode) => isTranslatable(decodeOpcode(number(opcode)))),
      );
      if (translator) expect(translator.instructions).toBe(translatable.reduce((all, { steps }) => all + steps, 0));
    },
    120_000,
  );
});
