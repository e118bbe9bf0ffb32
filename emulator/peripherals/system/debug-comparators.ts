import type { DataAccess } from '../../core/bus-parts';
import { range } from '../../core/format';
import { Listeners } from '../../core/listeners';
import { Peripheral, type ChipServices } from '../../core/peripheral';
import { defineBlock } from '../../core/register-declaration';

/** What a comparator is given to compare. */
export type Subject = 'instruction' | 'operand' | 'data';

/** For comparators 0 and 1, by CTC. */
const SUBJECTS: readonly (readonly [Subject, Subject])[] = [
  ['instruction', 'instruction'],
  ['operand', 'operand'],
  ['instruction', 'operand'],
  ['data', 'operand'],
];

const point = (index: number) =>
  ({
    offset: 0,
    bits: 32,
    summary: `Point ${index}, a range's ${index % 2 ? 'upper' : 'lower'} end${index % 2 ? '' : ', or a mask'}`,
  }) as const;
const permission = (at: number, who: string, what: string, comparator: number) =>
  ({ at, summary: `${who} may ${what} in range ${comparator}` }) as const;

export const debugComparators = defineBlock({
  title: 'Debug and protection comparators',
  chapter: 29,
  units: 'groups',
  place: (group) => ({
    name: `EDSU${group}`,
    base: 0xf020 + 4 * group,
    suffix: `${group}`,
    addresses: Object.fromEntries(range(4).map((index) => [`BAD${index}`, 0xf080 + 16 * group + 4 * index])),
    names: Object.fromEntries(range(4).map((index) => [`BAD${index}`, `BAD${4 * group + index}`])),
  }),
  registers: {
    BCR: {
      offset: 0,
      bits: 32,
      summary: 'What the group compares',
      fields: {
        SRX1: permission(23, 'The supervisor', 'read or execute', 1),
        SW1: permission(22, 'The supervisor', 'write', 1),
        SRX0: permission(21, 'The supervisor', 'read or execute', 0),
        SW0: permission(20, 'The supervisor', 'write', 0),
        URX1: permission(19, 'The user', 'read or execute', 1),
        UW1: permission(18, 'The user', 'write', 1),
        URX0: permission(17, 'The user', 'read or execute', 0),
        UW0: permission(16, 'The user', 'write', 0),
        MPE: { at: 15, summary: 'Protect memory instead of breaking' },
        COMB: { at: 14, summary: 'Combine the two comparators' },
        CTC: {
          at: [13, 12],
          summary: 'Comparators 0 and 1 watch',
          values: Object.fromEntries(SUBJECTS.map((pair) => pair.join(' and ')).entries()),
        },
        OBS: { at: [11, 10], summary: 'Size of access', values: { 0: 'byte', 1: 'halfword', 2: 'word', 3: 'any' } },
        OBT: {
          at: [9, 8],
          summary: 'Kind of access',
          values: { 0: 'read', 1: 'read-modify-write', 2: 'write', 3: 'any' },
        },
        EP: { at: [7, 4], summary: 'Enable points 3 to 0' },
        EM: { at: [3, 2], summary: 'Mask comparators 1 and 0' },
        ER: { at: [1, 0], summary: 'Make comparators 1 and 0 ranges' },
      },
    },
    BAD0: point(0),
    BAD1: point(1),
    BAD2: point(2),
    BAD3: point(3),
  },
});

/** Assumed: the codes of OBT, but for "any". */
export const ACCESS_CODES = { read: 0, modify: 1, write: 2 } as const;
const ANY = 3;

/** One group of two comparators with two points each (manual chapter 29). Results have a bit for each point. */
export class DebugComparators extends Peripheral<typeof debugComparators.registers> {
  readonly changed = new Listeners();

  constructor(chip: ChipServices, group: number) {
    super(chip, debugComparators, group);
  }

  get isInUse(): boolean {
    return this.registers.BCR.EP !== 0;
  }

  instructionBreaks(address: number): number {
    return this.registers.BCR.MPE ? 0 : this.hits('instruction', address, 2);
  }

  accessBreaks({ address, size, kind, value }: DataAccess): number {
    const { MPE, COMB, CTC, OBS, OBT } = this.registers.BCR;
    if (MPE || (OBS !== ANY && 1 << OBS !== size) || (OBT !== ANY && OBT !== ACCESS_CODES[kind])) return 0;
    const byAddress = this.hits('operand', address, size);
    const byValue = this.hits('data', size === 4 ? value >>> 0 : value & (2 ** (8 * size) - 1), 1);
    if (!COMB || SUBJECTS[CTC][0] !== 'data') return byAddress | byValue;
    const both = byValue & (byAddress >> 2);
    return both | (both << 2);
  }

  /** Whether the group's ranges allow an access, if one of them holds its address. */
  permits(
    subject: Subject,
    address: number,
    isWrite: boolean,
    isUser: boolean,
  ): { allowed: boolean; points: number } | undefined {
    const { BCR } = this.registers;
    const points = BCR.MPE ? this.hits(subject, address, 1) : 0;
    if (points === 0) return undefined;
    const bit = 16 + (isUser ? 0 : 4) + (points & 3 ? 0 : 2) + (isWrite ? 0 : 1);
    return { allowed: ((BCR.value >> bit) & 1) === 1, points };
  }

  override update(): void {
    this.changed.emit();
  }

  private hits(subject: Subject, value: number, size: number): number {
    const subjects = SUBJECTS[this.registers.BCR.CTC];
    return (
      (subjects[0] === subject ? this.compare(0, value, size) : 0) |
      (subjects[1] === subject ? this.compare(1, value, size) << 2 : 0)
    );
  }

  /** An access hits a point that lies anywhere within its bytes. */
  private compare(comparator: 0 | 1, value: number, size: number): number {
    const { BCR, BAD0, BAD1, BAD2, BAD3 } = this.registers;
    const points = [BAD0, BAD1, BAD2, BAD3].map((register) => register.value);
    const sharesRange = BCR.MPE === 1 && BCR.COMB === 1;
    const own = sharesRange ? 2 : 2 * comparator;
    const enabled = (BCR.EP >> (2 * comparator)) & 3;
    const isRange = (BCR.ER >> comparator) & 1;

    // The mask is in the comparator's own lower point, unless that is taken.
    const maskPoint = sharesRange ? 0 : enabled & 1 || isRange ? 2 - own : own;
    const mask = ((BCR.EM >> comparator) & 1 ? points[maskPoint] : 0) | (size - 1);
    const [subject, lower, upper] = [value, points[own], points[own + 1]].map((number) => (number & ~mask) >>> 0);
    const equal = (subject === lower ? 1 : 0) | (subject === upper ? 2 : 0);
    return enabled & (isRange && subject > lower && subject < upper ? 3 : equal);
  }
}
