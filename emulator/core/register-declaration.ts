// Registers as the manual describes them. The bus, the tree view and the tests all work from these declarations.

/** How bits answer the CPU. The manual's symbols are in brackets. */
export type Access =
  | 'R/W'
  /** Only the hardware changes it (R/WX). */
  | 'R'
  /** Holds what is written, but reads 0 (RX/W). */
  | 'W'
  /** Set by the hardware and cleared by writing 0; a read-modify-write instruction reads 1 (R(RM1),W). */
  | 'flag'
  /** Writing 1 sets something off; reads 0 (R0,W). */
  | 'trigger'
  /** Writing 0 sets something off; reads 1 (R1,W). */
  | 'trigger-on-0'
  /** Set by the hardware and cleared by a read. */
  | 'read-to-clear';

/** Each kind of reset also does all that the ones before it do (manual chapter 9). The INITX pin acts like power-on. */
const RESET_KINDS = ['RST', 'INIT', 'power-on'] as const;
export type ResetKind = (typeof RESET_KINDS)[number];

export const restores = (reset: ResetKind, needed: ResetKind = 'RST'): boolean =>
  RESET_KINDS.indexOf(reset) >= RESET_KINDS.indexOf(needed);

export interface FieldDeclaration {
  /** A bit, or the highest and the lowest of several. */
  readonly at: number | readonly [high: number, low: number];
  readonly summary: string;
  readonly access?: Access;
  readonly values?: Readonly<Record<number, string>>;
  /** Whether `values` lists every value that may be written. */
  readonly othersForbidden?: boolean;
  readonly restoredBy?: ResetKind;
  /** The manual's names of its bits, highest first, where they are not its own name and a number. */
  readonly bitNames?: readonly string[];
  /** The model ignores it. Changing it gives a diagnostic. */
  readonly unmodelled?: boolean;
}

export interface RegisterDeclaration {
  /** From the channel's base address. */
  readonly offset: number;
  readonly bits: 8 | 16 | 32;
  readonly summary: string;
  /** Assumed: 0 where the manual leaves it undefined. */
  readonly reset?: number;
  readonly restoredBy?: ResetKind;
  /** For the whole register, or the default of its fields. */
  readonly access?: Access;
  /** Bits outside any field ignore writes, and keep their reset value. */
  readonly fields?: Readonly<Record<string, FieldDeclaration>>;
  /** The names that its upper and lower half go by. */
  readonly halves?: readonly [upper: string, lower: string];
}

export type RegisterDeclarations = Readonly<Record<string, RegisterDeclaration>>;

/** Where one channel of a block is, and what it is called. */
export interface Placement {
  readonly name: string;
  readonly base: number;
  /** Follows each register's name. */
  readonly suffix?: string;
  /** The addresses of registers that do not lie at their offset. */
  readonly addresses?: Readonly<Record<string, number>>;
  /** The manual's names of registers and fields, where they are not the declared name and the suffix. */
  readonly names?: Readonly<Partial<Record<string, string>>>;
  /** Registers that this channel goes without. */
  readonly without?: readonly string[];
}

/** One kind of peripheral. */
export interface Block<Registers extends RegisterDeclarations = RegisterDeclarations> {
  readonly title: string;
  /** In the hardware manual. */
  readonly chapter: number;
  /** The default for its registers, and what resets the rest of its state. */
  readonly restoredBy?: ResetKind;
  /** What its instances are, if not channels. */
  readonly units?: 'pairs' | 'groups' | 'areas';

  readonly place: (channel: number) => Placement;
  readonly registers: Registers;
}

export const defineBlock = <const Registers extends RegisterDeclarations>(block: Block<Registers>): Block<Registers> =>
  block;

export interface BitRange {
  readonly shift: number;
  readonly width: number;
  /** In place, as a signed 32-bit number. */
  readonly mask: number;
}

export function bitRange(at: FieldDeclaration['at']): BitRange {
  const [high, shift] = typeof at === 'number' ? [at, at] : at;
  const width = high - shift + 1;
  return { shift, width, mask: (2 ** width - 1) << shift };
}

/** A declared register of one channel. */
export interface PlacedRegister {
  /** Its name in the block, without the suffix. */
  readonly key: string;
  readonly name: string;
  readonly address: number;
  readonly declaration: RegisterDeclaration;
  /** The names of its halves. */
  readonly aliases: readonly string[];
  readonly names: NonNullable<Placement['names']>;
}

export function placeRegisters(block: Block, channel: number): PlacedRegister[] {
  const { base, suffix = '', addresses, without, names = {} } = block.place(channel);
  return Object.entries(block.registers)
    .filter(([key]) => !without?.includes(key))
    .map(([key, declaration]) => ({
      key,
      name: names[key] ?? key + suffix,
      names,
      address: addresses?.[key] ?? base + declaration.offset,
      declaration,
      aliases: declaration.halves?.map((half) => names[half] ?? half + suffix) ?? [],
    }));
}
