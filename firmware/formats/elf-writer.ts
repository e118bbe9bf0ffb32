// An executable ELF file for the FR30, with symbols and DWARF 2 line tables.
import { signedLeb } from '../../emulator/core/leb128';
import type { Assembled } from '../assembler/assemble';
import type { LineRow } from '../debug-info';

type Bytes = Uint8Array | readonly number[];

const enum Kind {
  Bits = 1,
  Symbols = 2,
  Strings = 3,
  NoBits = 8,
}

interface ElfSection {
  readonly name: string;
  readonly kind: Kind;
  readonly bytes: Bytes;
  readonly size?: number;
  readonly flags?: number;
  readonly address?: number;
  readonly loadAddress?: number;
  readonly link?: number;
  readonly info?: number;
}

const [WRITABLE, ALLOCATED, EXECUTABLE] = [1, 2, 4];
const [HEADER_SIZE, SEGMENT_SIZE, SECTION_SIZE, SYMBOL_SIZE] = [52, 32, 40, 16];
const [EXECUTABLE_FILE, FR30, LOADED_SEGMENT, FUNCTION, ABSOLUTE] = [2, 84, 1, 2, 0xfff1];

const halves = (...values: number[]): number[] => values.flatMap((value) => [(value >> 8) & 0xff, value & 0xff]);
const words = (...values: number[]): number[] => values.flatMap((value) => halves(value >>> 16, value));
const text = (string: string): number[] => [...new TextEncoder().encode(string), 0];
const sized = (bytes: readonly number[]): number[] => [...words(bytes.length), ...bytes];

/** With a sign. For a number that has none it is at worst a byte too long. */
class Strings {
  readonly bytes = [0];

  add(string: string): number {
    const encoded = text(string);
    return this.bytes.push(...encoded) - encoded.length;
  }
}

function lineTable(rows: readonly LineRow[], files: readonly string[]): number[] {
  const [COPY, ADVANCE_PC, ADVANCE_LINE, SET_FILE] = [1, 2, 3, 4];
  // One byte an instruction; every row a statement; no special opcodes are used; the lengths of the standard ones.
  const header = [
    1,
    1,
    0,
    1,
    10,
    0,
    1,
    1,
    1,
    1,
    0,
    0,
    0,
    1,
    0,
    ...files.flatMap((file) => [...text(file), 0, 0, 0]),
    0,
  ];
  const program = rows.flatMap(({ address, end, file, line }, index) => {
    const before = rows[index - 1]?.end === address ? rows[index - 1] : undefined;
    const setAddress = before ? [] : [0, 5, 2, ...words(address)];
    const endSequence = rows[index + 1]?.address === end ? [] : [0, 1, 1];
    const row = [
      SET_FILE,
      ...signedLeb(files.indexOf(file) + 1),
      ADVANCE_LINE,
      ...signedLeb(line - (before?.line ?? 1)),
      COPY,
    ];
    return [...setAddress, ...row, ADVANCE_PC, ...signedLeb(end - address), ...endSequence];
  });
  return sized([...halves(2), ...sized(header), ...program]);
}

function debugSections({ debugInfo: { rows, files } }: Assembled): ElfSection[] {
  if (rows.length === 0) return [];
  // A compilation unit without children: its name, its language, its line table, and its lowest and highest address.
  const abbreviation = [1, 0x11, 0, 0x03, 0x08, 0x13, 0x05, 0x10, 0x06, 0x11, 0x01, 0x12, 0x01, 0, 0, 0];
  const ASSEMBLY = 0x8001;
  const unit = [1, ...text(files[0]), ...halves(ASSEMBLY), ...words(0, rows[0].address, rows[rows.length - 1].end)];
  return [
    { name: '.debug_abbrev', kind: Kind.Bits, bytes: abbreviation },
    { name: '.debug_info', kind: Kind.Bits, bytes: sized([...halves(2), ...words(0), 4, ...unit]) },
    { name: '.debug_line', kind: Kind.Bits, bytes: lineTable(rows, files) },
  ];
}

/** A section with gaps becomes several. */
function programSections({ sections }: Assembled): ElfSection[] {
  return sections.flatMap(({ name, address, loadAddress, size, holds, contents }): ElfSection[] => {
    const flags = ALLOCATED | (holds === 'code' ? EXECUTABLE : holds === 'constants' ? 0 : WRITABLE);
    if (contents.length === 0) return size > 0 ? [{ name, flags, address, size, kind: Kind.NoBits, bytes: [] }] : [];
    return contents.map((content) => ({
      ...content,
      name,
      flags,
      kind: Kind.Bits,
      loadAddress: content.address - address + loadAddress,
    }));
  });
}

/** `index` is that which the table will have among the sections. */
function symbolSections({ symbols }: Assembled, placed: readonly ElfSection[], index: number): ElfSection[] {
  const names = new Strings();
  const locals = symbols.filter(({ isGlobal }) => !isGlobal);
  const entries = [...locals, ...symbols.filter(({ isGlobal }) => isGlobal)].flatMap(
    ({ name, address, size, section, isGlobal, isVariable }) => {
      const owner = placed.findLastIndex((each) => each.name === section.name && (each.address ?? 0) <= address);
      return [
        ...words(names.add(name), address, size),
        (Number(isGlobal) << 4) | (size > 0 ? FUNCTION : Number(isVariable)),
        0,
        ...halves(owner + 1 || ABSOLUTE),
      ];
    },
  );
  return [
    {
      name: '.symtab',
      kind: Kind.Symbols,
      bytes: [...words(0, 0, 0, 0), ...entries],
      link: index + 1,
      info: locals.length + 1,
    },
    { name: '.strtab', kind: Kind.Strings, bytes: names.bytes },
  ];
}

export function writeElf(assembled: Assembled): Uint8Array {
  const placed = programSections(assembled);
  const names = new Strings();
  const sections: ElfSection[] = [
    ...placed,
    ...symbolSections(assembled, placed, placed.length + 1),
    ...debugSections(assembled),
    { name: '.shstrtab', kind: Kind.Strings, bytes: names.bytes },
  ];
  const nameOffsets = sections.map(({ name }) => names.add(name));
  const loaded = sections.filter(({ loadAddress }) => loadAddress !== undefined);

  let end = HEADER_SIZE + SEGMENT_SIZE * loaded.length;
  const offsets = new Map(
    sections.map((section) => [
      section,
      (end += 4 * Math.ceil(section.bytes.length / 4)) - 4 * Math.ceil(section.bytes.length / 4),
    ]),
  );
  const file = new Uint8Array(end + SECTION_SIZE * (sections.length + 1));
  file.set([0x7f, 0x45, 0x4c, 0x46, 1, 2, 1]);
  file.set(
    [
      ...halves(EXECUTABLE_FILE, FR30),
      ...words(1, assembled.entry ?? 0, HEADER_SIZE, end, 0),
      ...halves(HEADER_SIZE, SEGMENT_SIZE, loaded.length, SECTION_SIZE, sections.length + 1, sections.length),
    ],
    16,
  );
  loaded.forEach((section, index) => {
    const { address = 0, loadAddress = 0, bytes, flags = 0 } = section;
    const permissions = 4 | (flags & WRITABLE ? 2 : 0) | (flags & EXECUTABLE ? 1 : 0);
    file.set(
      words(
        LOADED_SEGMENT,
        offsets.get(section) ?? 0,
        address,
        loadAddress,
        bytes.length,
        bytes.length,
        permissions,
        1,
      ),
      HEADER_SIZE + SEGMENT_SIZE * index,
    );
  });
  sections.forEach((section, index) => {
    const { kind, bytes, size = bytes.length, flags = 0, address = 0, link = 0, info = 0 } = section;
    const offset = offsets.get(section) ?? 0;
    file.set(bytes, offset);
    file.set(
      words(
        nameOffsets[index],
        kind,
        flags,
        address,
        offset,
        size,
        link,
        info,
        1,
        kind === Kind.Symbols ? SYMBOL_SIZE : 0,
      ),
      end + SECTION_SIZE * (index + 1),
    );
  });
  return file;
}
