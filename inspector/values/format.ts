import { hex, hexDigits } from '../../emulator/core/format';
import { nameOfType, plain, type CType, type IntegerType } from '../../firmware/c-types';
import { decodeText } from '../../firmware/text';
import type { Target } from '../target';
import { inMemory } from './storage';
import { ESCAPES } from './tokens';
import { addressOf, elementOf, namedMembersOf, toScalar, Unavailable, valueIn, type Value } from './value';

export type Radix = 'x' | 'b' | 'd';

const LONGEST_STRING = 200;
/** In characters. The rest of a struct or an array is seen by unfolding it. */
const LONGEST_SUMMARY = 80;
const DEEPEST_SUMMARY = 2;

/** Parts `speed,x` into an expression and how to write its numbers. */
export function splitRadix(text: string): { expression: string; radix?: Radix } {
  const [, expression = text, letter] = /^(.*),\s*([xhbd])\s*$/s.exec(text) ?? [];
  return { expression, radix: letter === 'h' ? 'x' : (letter as Radix | undefined) };
}

/** One line. What cannot be had is told in angle brackets. */
export function formatValue(target: Target, value: Value, radix?: Radix, depth = 0): string {
  try {
    return describe(target, value, radix, depth);
  } catch (error) {
    if (error instanceof Unavailable) return `<${error.message}>`;
    throw error;
  }
}

function describe(target: Target, value: Value, radix: Radix | undefined, depth: number): string {
  const type = plain(value.type);
  const inner = (part: Value): string => formatValue(target, part, radix, depth + 1);
  switch (type.kind) {
    case 'void':
      return '<of an unknown type>';
    case 'integer':
      return formatInteger(BigInt(toScalar(value)), type, value.bitWidth ?? 8 * type.size, radix);
    case 'float':
      return formatFloat(Number(toScalar(value)), type.size);
    case 'function':
      return formatPointer(target, addressOf(value) ?? 0);
    case 'pointer': {
      const address = Number(toScalar(value));
      const isText = address !== 0 && isCharacter(type.target);
      return isText
        ? `${hex(address, 8)} ${textAt(valueIn(inMemory(target.chip, address), type.target), type.target)}`
        : formatPointer(target, address);
    }
    case 'record': {
      const members = namedMembersOf(value);
      if (members.length === 0) return `<${nameOfType(type)} is not described>`;
      return summarise(members.length, depth, (index) => `${members[index][0]} = ${inner(members[index][1])}`);
    }
    case 'array': {
      const { element, count } = type;
      if (isCharacter(element) && !radix && (count === undefined || looksLikeText(value, element, count)))
        return textAt(value, element, count);
      if (count === undefined) return `${hex(Number(toScalar(value)), 8)} <of unknown length>`;
      const item = isCharacter(element) ? (radix ?? 'd') : radix;
      return summarise(count, depth, (index) => formatValue(target, elementOf(value, element, index), item, depth + 1));
    }
  }
}

function summarise(count: number, depth: number, describeItem: (index: number) => string): string {
  const items: string[] = [];
  while (depth < DEEPEST_SUMMARY && items.length < count && items.join(', ').length < LONGEST_SUMMARY >> depth)
    items.push(describeItem(items.length));
  return `{${[...items, ...(items.length < count ? ['…'] : [])].join(', ')}}`;
}

function formatInteger(number: bigint, { style, constants }: IntegerType, bits: number, radix?: Radix): string {
  const digits = (base: number, width: number): string =>
    BigInt.asUintN(bits, number).toString(base).toUpperCase().padStart(width, '0');
  if (radix === 'b') return `0b${digits(2, bits)}`;
  if (radix === 'x' || (!radix && style === 'hex')) return `0x${digits(16, Math.ceil(bits / 4))}`;
  if (radix) return String(number);
  if (style === 'boolean' && number >> 1n === 0n) return String(number === 1n);
  if (style === 'character' && bits === 8 && isPrintable(Number(number)))
    return `${number} '${escape(String.fromCharCode(Number(number)), "'")}'`;
  return constants?.find(([, value]) => value === number)?.[0] ?? String(number);
}

/** With the fewest digits that give the same float again. */
function formatFloat(number: number, size: number): string {
  if (Object.is(number, -0)) return '-0';
  for (let digits = 1; size === 4 && digits <= 9; digits++)
    if (Math.fround(Number(number.toPrecision(digits))) === number) return String(Number(number.toPrecision(digits)));
  return String(number);
}

function formatPointer({ debugInfo, chip }: Target, address: number): string {
  const name = address === 0 ? undefined : (chip.io.nameAt(address) ?? debugInfo.nameOf(address));
  return hex(address, 8) + (name === undefined ? '' : ` <${name}>`);
}

const isCharacter = (type: CType): boolean => (plain(type) as Partial<IntegerType>).style === 'character';
const isPrintable = (code: number): boolean => (code >= 0x20 && code < 0x7f) || [9, 10, 13, 27].includes(code);
const byteOf = (value: Value, element: CType, index: number): number =>
  Number(toScalar(elementOf(value, element, index))) & 0xff;

/** Firmware keeps plain bytes in arrays of `unsigned char`, but often text too. */
function looksLikeText(array: Value, element: CType, count: number): boolean {
  const bytes = Array.from({ length: Math.min(count, LONGEST_STRING) }, (_, index) => byteOf(array, element, index));
  const end = bytes.indexOf(0);
  const [text, rest] = end < 0 ? [bytes, []] : [bytes.slice(0, end), bytes.slice(end)];
  if (!nameOfType(plain(element)).includes('signed')) return text.length > 0 || rest.every((byte) => byte === 0);
  return text.length > 1 && text.every(isPrintable) && rest.every((byte) => byte === 0);
}

function textAt(start: Value, element: CType, count = Infinity): string {
  const bytes: number[] = [];
  try {
    while (bytes.length < Math.min(count, LONGEST_STRING) && byteOf(start, element, bytes.length) !== 0)
      bytes.push(byteOf(start, element, bytes.length));
  } catch (error) {
    if (!(error instanceof Unavailable)) throw error;
    if (bytes.length === 0) return `<${error.message}>`;
  }
  const text = bytes.some((byte) => byte < 0x20 && !isPrintable(byte))
    ? String.fromCharCode(...bytes)
    : decodeText(Uint8Array.from([...bytes, 0x20])).slice(0, -1);
  return `"${escape(text, '"')}"${bytes.length === LONGEST_STRING ? '…' : ''}`;
}

function escape(text: string, quote: string): string {
  return text.replace(/[\p{Cc}\\'"]/gu, (character) => {
    if (`'"\\`.includes(character)) return character === quote || character === '\\' ? `\\${character}` : character;
    const code = character.charCodeAt(0);
    return `\\${Object.keys(ESCAPES).find((letter) => ESCAPES[letter] === code) ?? `x${hexDigits(code, 2)}`}`;
  });
}
