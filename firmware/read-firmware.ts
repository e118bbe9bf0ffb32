import { InputError } from '../emulator/core/errors';
import { DebugInfo } from './debug-info';
import { readElf } from './formats/elf';
import { recordLines } from './formats/hex-records';
import { readIntelHex } from './formats/intel-hex';
import { readRaw } from './formats/raw';
import { readSRecords } from './formats/s-record';
import type { Firmware } from './image';
import { readAbs } from './softune/abs';
import { looksLikeMap, readMap } from './softune/map';
import { decodeText } from './text';

export interface ReadOptions {
  /** The address of the first byte of a raw dump. Other formats carry their own addresses. */
  readonly loadAddress?: number;
}

/** Far above the largest part's memory written out as text, or with its debug information. */
export const LARGEST_IMAGE = 128 << 20;

const ELF_SIGNATURE = [0x7f, 0x45, 0x4c, 0x46];
const SOFTUNE_SIGNATURE = [0x81, 0x00, 0x10, 0x30, 0x33];
/** Enough to find the first record behind any comments. */
const SNIFFED_BYTES = 0x10000;

function checkFileSize(size: number): void {
  if (size === 0) throw new InputError('The file is empty.');
  if (size > LARGEST_IMAGE)
    throw new InputError(`The file has ${size} bytes, and the limit is ${LARGEST_IMAGE >> 20} MB.`);
}

/** Tells the format from the contents, never from a name. */
export function readFirmware(bytes: Uint8Array, { loadAddress }: ReadOptions = {}): Firmware {
  checkFileSize(bytes.length);
  const firmware = readKnownFormat(bytes);
  if (!firmware) return readRaw(bytes, loadAddress);
  if (loadAddress === undefined) return firmware;
  return {
    ...firmware,
    notes: [...firmware.notes, `The load address is ignored: ${firmware.format} files have their own addresses.`],
  };
}

/** What a Softune map, or another image of the same program, knows about an image that has no symbols of its own. */
export function readSymbolFile(bytes: Uint8Array): Pick<Firmware, 'debugInfo' | 'stackLimits' | 'device'> {
  checkFileSize(bytes.length);
  if (looksLikeMap(openingOf(bytes))) return readMap(decodeText(bytes));
  const { debugInfo, stackLimits, device } = readKnownFormat(bytes) ?? {};
  if (!debugInfo?.symbols.length)
    throw new InputError('This file has no symbols. Name a Softune map, an .abs file or an ELF file.');
  return { debugInfo, stackLimits, device };
}

/** The start of a file, which tells its format. */
export const openingOf = (bytes: Uint8Array): string => decodeText(bytes.subarray(0, SNIFFED_BYTES));

export const isKnownFormat = (bytes: Uint8Array): boolean => readerOf(bytes) !== undefined;

function readerOf(bytes: Uint8Array): ((bytes: Uint8Array) => Firmware) | undefined {
  const beginsWith = (signature: number[]): boolean => signature.every((byte, index) => bytes[index] === byte);
  if (beginsWith(ELF_SIGNATURE)) return readElf;
  if (beginsWith(SOFTUNE_SIGNATURE)) return readAbs;
  const [{ text } = { text: '' }] = recordLines(openingOf(bytes));
  // An assembly source may begin with a label such as S100.
  const read = /^S\d[0-9a-f]{2}(?!\w*\s*[:=.])/i.test(text)
    ? readSRecords
    : /^:[0-9a-f]{4}/i.test(text)
      ? readIntelHex
      : undefined;
  return read && ((): Firmware => ({ ...read(decodeText(bytes)), debugInfo: new DebugInfo(), notes: [] }));
}

function readKnownFormat(bytes: Uint8Array): Firmware | undefined {
  const read = readerOf(bytes);
  if (read) return read(bytes);
  const opening = openingOf(bytes);
  if (/^\s+$/.test(opening) && bytes.length <= SNIFFED_BYTES)
    throw new InputError('The file is empty but for white space.');
  if (looksLikeMap(opening))
    throw new InputError('This is a linker map, not an image. Name the .abs or the .mhx file.');
  return undefined;
}
