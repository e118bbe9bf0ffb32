import { dirname, parse, resolve } from 'node:path';
import type { Chip } from '../emulator/chip/chip';
import { loadProgram } from '../emulator/chip/loader';
import { InputError } from '../emulator/core/errors';
import type { Entry } from '../emulator/peripherals/boot/boot-rom';
import type { Firmware } from '../firmware/image';
import { isKnownFormat, readFirmware, readSymbolFile } from '../firmware/read-firmware';
import { parseNumber } from '../messages/numbers';
import { assembleFiles, isAssemblySource } from './assembly';
import { about, findIn, readFile } from './files';

export interface ProgramOptions {
  readonly program: string;
  /** An address or a symbol. */
  readonly entry?: string | number;
  readonly loadAddress?: string | number;
  /** A file that has the image's symbols. */
  readonly symbols?: string;
  /** For a program in assembly language: more files to link with it, and the part. */
  readonly sources?: readonly string[];
  readonly device?: string;
}

export interface Installed {
  /** The image's path. */
  readonly program: string;
  readonly firmware: Firmware;
  readonly entry: Entry;
}

export function readProgram(options: ProgramOptions): Firmware {
  const { program, sources = [] } = options;
  const loadAddress =
    options.loadAddress === undefined ? undefined : parseAddress(options.loadAddress, 'The load address');
  const bytes = about(program, () => readFile(program, 'an image'));
  if (!isKnownFormat(bytes) && isAssemblySource(program, bytes)) return assembleFiles([program, ...sources], options);
  const firmware = about(program, () => readFirmware(bytes, { loadAddress }));
  const withSymbols = (path: string): Firmware => ({
    ...firmware,
    ...about(path, () => readSymbolFile(readFile(path, 'an image'))),
  });
  if (options.symbols !== undefined) return withSymbols(options.symbols);

  const map = firmware.debugInfo.symbols.length === 0 ? findMap(program) : undefined;
  try {
    return map === undefined
      ? firmware
      : { ...withSymbols(map), notes: [...firmware.notes, `The symbols are those of ${map}.`] };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { ...firmware, notes: [...firmware.notes, `Going on without symbols. ${error.message}`] };
  }
}

/** Softune writes the image into ABS, and its map into LST beside that. */
function findMap(program: string): string | undefined {
  const { dir, name } = parse(resolve(program));
  const lists = findIn(dirname(dir), 'lst');
  return findIn(dir, `${name}.mp1`) ?? (lists && findIn(lists, `${name}.mp1`));
}

/** Puts an image into a chip, and resets that. */
export function installProgram(
  chip: Chip,
  options: ProgramOptions,
  firmware = readProgram(options),
  beforeReset?: () => void,
): Installed {
  const { program } = options;
  return about(program, () => {
    const entry = loadProgram(chip, firmware, { entry: findEntry(options.entry, firmware), beforeReset });
    for (const note of firmware.notes) chip.diagnostics.note(note, note);
    return { program, firmware, entry };
  });
}

function findEntry(entry: ProgramOptions['entry'], { debugInfo }: Firmware): number | undefined {
  if (entry === undefined) return undefined;
  const symbol = debugInfo.findSymbols(String(entry).trim()).at(0);
  if (symbol) return symbol.address;
  if (parseNumber(String(entry)) !== undefined) return parseAddress(entry, 'The entry point');
  throw new InputError(`The entry point "${entry}" is neither a symbol of the image nor an address such as 0xF4000.`);
}

function parseAddress(written: string | number, what: string): number {
  const address = parseNumber(String(written));
  if (address !== undefined && address >= 0 && address < 2 ** 32) return address;
  throw new InputError(`${what} "${written}" is not an address. Write it like 0xF4000, F4000h or H'F4000.`);
}
