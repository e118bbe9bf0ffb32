import { InputError } from '../../emulator/core/errors';
import { joinBuildPath } from '../build-paths';
import type { ByteReader } from '../byte-reader';
import { readForm, type Sections, type RawUnit } from './forms';

export interface LineHeader {
  readonly instructionLength: number;
  readonly defaultIsStatement: boolean;
  readonly lineBase: number;
  readonly lineRange: number;
  /** How many arguments each standard opcode takes. Special opcodes begin after them. */
  readonly argumentCounts: readonly number[];
  /** Full paths, by the number that the line program uses. */
  readonly files: readonly (string | undefined)[];
}

const enum Content {
  Path = 1,
  Directory = 2,
}

interface Entry {
  path: string;
  directory: number;
}

/** Leaves the unit's reader at the start of its line program. */
export function readLineHeader(
  { version, body }: RawUnit,
  sections: Sections,
  compileDirectory: () => string,
): LineHeader {
  if (version >= 5) body.take(2); // The sizes of an address and a segment.
  const reader = body.part(body.u32());
  const instructionLength = reader.u8();
  if (version >= 4) reader.u8(); // Operations in an instruction.
  const [defaultIsStatement, lineBase, lineRange] = [reader.u8() !== 0, reader.i8(), reader.u8()];
  if (lineRange === 0) throw new InputError('A line table has a line range of 0.');
  const argumentCounts = [0, ...reader.take(reader.u8() - 1)];

  // Both lists count from 0 in version 5. Before, they count from 1, and directory 0 is left unsaid.
  const [directories, files] =
    version >= 5
      ? [readEntries(reader, sections).map(({ path }) => path), readEntries(reader, sections)]
      : [
          [compileDirectory(), ...readStrings(reader)],
          [undefined, ...readOldFiles(reader)],
        ];
  const pathOf = ({ path, directory }: Entry): string =>
    joinBuildPath(directory === 0 ? '' : (directories.at(0) ?? ''), directories.at(directory) ?? '', path);
  return {
    instructionLength,
    defaultIsStatement,
    lineBase,
    lineRange,
    argumentCounts,
    files: files.map((file) => file && pathOf(file)),
  };
}

function readEntries(reader: ByteReader, sections: Sections): Entry[] {
  const columns = Array.from({ length: reader.u8() }, () => ({ content: reader.uleb(), form: reader.uleb() }));
  const count = Math.min(reader.uleb(), reader.bytes.length);
  return Array.from({ length: count }, () => {
    const entry = { path: '', directory: 0 };
    for (const { content, form } of columns) {
      const value = readForm(form, reader, sections);
      if (content === Content.Path) entry.path = String(value);
      if (content === Content.Directory) entry.directory = Number(value);
    }
    return entry;
  });
}

function readStrings(reader: ByteReader): string[] {
  const strings = [];
  for (let text = reader.string(); text !== ''; text = reader.string()) strings.push(text);
  return strings;
}

function readOldFiles(reader: ByteReader): Entry[] {
  const files = [];
  for (let path = reader.string(); path !== ''; path = reader.string()) {
    const [directory] = [reader.uleb(), reader.uleb(), reader.uleb()]; // Then the file's time and size.
    files.push({ path, directory });
  }
  return files;
}
