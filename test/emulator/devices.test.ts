import { describe, expect, it } from 'vitest';
import { Chip } from '../../emulator/chip/chip';
import { vectorName } from '../../emulator/core/vectors';
import { DEVICES } from '../../emulator/devices/devices';
import { hasReference, referenceTable } from '../support/paths';

const chipOf = (name) => new Chip({ device: DEVICES[name] });

/** Each bit as `NAME@position`, named as in Fujitsu's headers. */
const bitsOf = ({ fields }) =>
  fields.flatMap(({ name, shift, width, bitNames }) =>
    Array.from(
      { length: width },
      (_, bit) => `${bitNames?.at(-1 - bit) ?? (width > 1 ? name + bit : name)}@${shift + bit}`,
    ),
  );

describe('the parts', () => {
  it.each([
    ['MB91V460', [0x20000, 0x3ffff, 0x40000, 0x4fffff], [0x1ffff, 0x500000]],
    ['MB91F467D', [0x28000, 0x37fff, 0x40000, 0x14ffff], [0x27fff, 0x38000, 0x150000]],
    ['MB91F467B', [0x2a000, 0x33fff, 0x40000, 0x14ffff], [0x29fff, 0x34000]],
    [
      'MB91F465K',
      [0x2e000, 0x31fff, 0x80000, 0xfffff, 0x148000, 0x14ffff],
      [0x2dfff, 0x32000, 0x7ffff, 0x100000, 0x147fff],
    ],
    ['MB91F465X', [0x2c000, 0x33fff, 0x80000, 0x14ffff], [0x2bfff, 0x34000, 0x100000]],
    ['FR60', [0, 0xffffff], [0x1000000]],
  ])('the %s has its memories', (name, inside, outside) => {
    const { memory } = chipOf(name);
    expect([...inside, ...outside].filter((address) => memory.contains(address))).toEqual(inside);
  });

  it('have no two registers at one address, but for a read-only and a write-only one', () => {
    const { registers } = chipOf('MB91V460').io;
    const overlap = (a, b) => a !== b && a.address <= b.address && b.address < a.address + a.bytes;
    const clashes = registers.filter((a) => registers.some((b) => overlap(a, b)));
    expect(clashes.filter(({ name }) => !/^[RT]DR\d\d$/.test(name)).map(({ name }) => name)).toEqual([]);
  });
});

describe.skipIf(!hasReference)('against the reference', () => {
  const rows = () =>
    referenceTable('registers.tsv')
      .map((row) => ({ ...row, address: parseInt(row.address, 16) }))
      .filter(({ address }) => address < 0x10000);

  const PARTS = ['MB91V460', 'MB91F467D', 'MB91F467B', 'MB91F465K', 'MB91F465X'];
  const rowsOf = (name) => rows().filter(({ parts }) => name === 'MB91V460' || parts.includes(name.slice(5)));

  // The table has no column for the 467B.
  it.each(PARTS.filter((name) => name !== 'MB91F467B'))(
    'the %s answers at every byte of every register that it should have',
    (name) => {
      const { io } = chipOf(name);
      const answers = ({ address, bits }) => io.covers(address, 1) && io.covers(address + bits / 8 - 1, 1);
      // Message objects 33 to 64 exist only in a header: no channel has more than 32.
      expect(
        rowsOf(name)
          .filter((row) => !answers(row) && !/^(MSGVAL|TREQR)34/.test(row.name))
          .map((row) => row.name),
      ).toEqual([]);
    },
  );

  // The 465X's header, and so its column, leaves out whole kinds of register.
  it.each(['MB91F467D', 'MB91F465K'])('the %s has no peripheral of which its header knows nothing', (name) => {
    const known = new Set(rowsOf(name).map(({ address }) => address));
    const strangers = chipOf(name).peripherals.filter(
      ({ allRegisters }) => allRegisters.length > 0 && !allRegisters.some(({ address }) => known.has(address)),
    );
    expect(strangers.map((peripheral) => peripheral.name)).toEqual([]);
  });

  it.each(PARTS)('every declared register of the %s has its name, address, width and bits', (part) => {
    const byName = new Map(rows().map((row) => [row.name, row]));
    const faults = chipOf(part).io.registers.flatMap((register) => {
      const { name, address, bytes, placed } = register;
      const [upper, lower] = placed.aliases.map((alias) => byName.get(alias));
      const views = [
        [byName.get(name), address, 8 * bytes, 0],
        [upper, address, 4 * bytes, 4 * bytes],
        [lower, address + bytes / 2, 4 * bytes, 0],
      ].filter(([row]) => row);
      // The manual lists BAD0 to BAD31 in a row from 0xF080. The headers stop at BAD15.
      if (/^BAD\d+$/.test(name) && address === 0xf080 + 4 * name.slice(3) && bytes === 4) return [];
      if (views.length === 0) return `${name} is unknown`;
      return views.flatMap(([row, at, bits, shift]) => {
        if (row.address !== at || Number(row.bits) !== bits) return `${row.name} is misplaced`;

        const wanted = row.fields
          .split(' ')
          .filter(Boolean)
          .map((bit) => bit.replace(/\d+$/, (position) => Number(position) + shift));
        return wanted.filter((bit) => !bitsOf(register).includes(bit)).map((bit) => `${name} lacks ${bit}`);
      });
    });
    expect(faults).toEqual([]);
  });

  it('every vector has its source', () => {
    const sources = referenceTable('interrupts.tsv').filter(({ vector }) => vector < 144);
    expect(sources.map(({ vector }) => vectorName(Number(vector)))).toEqual(sources.map(({ source }) => source));
  });
});
