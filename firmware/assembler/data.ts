// What the data directives of both dialects come to.
import { bytesOf } from '../scopes';
import { numberOf, type Expression } from './expressions';
import type { Module } from './module';
import { SourceError, type Place } from './problems';
import { LIMITS } from './sources';
import { bytesOfText, type Cursor } from './tokens';

function bytesOfValue({ evaluate, place }: Expression, size: number): Uint8Array {
  const { number } = evaluate();
  if (number !== BigInt.asIntN(8 * size, number) && number !== BigInt.asUintN(8 * size, number))
    throw new SourceError(place, `${number} does not fit in ${8 * size} bits.`);
  return bytesOf(number, size);
}

function checkedSize(size: number, place: Place): number {
  if (size >= 0 && size <= LIMITS.output) return size;
  throw new SourceError(
    place,
    size < 0 ? 'This would go backwards.' : `This takes ${size} bytes, and the limit is ${LIMITS.output >> 20} MB.`,
  );
}

function addBytes(module: Module, place: Place, bytes: ArrayLike<number>): void {
  module.add(place, { size: () => bytes.length, bytes: () => bytes });
}

export function addValues(module: Module, cursor: Cursor, size: number): void {
  cursor.list(() => {
    if (size === 1 && cursor.peek()?.kind === 'string')
      return addBytes(module, cursor.place, bytesOfText(cursor.take()));
    const value = module.expression(cursor);
    module.add(value.place, { size: () => size, bytes: () => bytesOfValue(value, size) });
  });
}

export function addStrings(module: Module, cursor: Cursor, ending: readonly number[] = []): void {
  cursor.list(() => addBytes(module, cursor.place, [...bytesOfText(cursor.takeKind('string')), ...ending]));
}

export function addFloats(module: Module, cursor: Cursor, size: 4 | 8): void {
  cursor.list(() => {
    const sign = cursor.accept('-') ? -1 : 1;
    const { text, place } = cursor.takeKind('number');
    const value = sign * Number(text.replace(/^0[fdr]/i, ''));
    if (Number.isNaN(value)) throw new SourceError(place, `"${text}" is not a number.`);
    const view = new DataView(new ArrayBuffer(size));
    if (size === 4) view.setFloat32(0, value);
    else view.setFloat64(0, value);
    addBytes(module, place, new Uint8Array(view.buffer));
  });
}

/** Some room. It is filled with copies of a value of `unit` bytes, or without one only reserved. */
export function addRoom(
  module: Module,
  place: Place,
  size: (offset: number) => number,
  fill?: Expression,
  unit = 1,
): void {
  const bytes =
    fill &&
    ((length: number): Uint8Array => {
      const pattern = bytesOfValue(fill, unit);
      const room = new Uint8Array(length);
      return pattern.every((byte) => byte === 0) ? room : room.map((_, index) => pattern[index % unit]);
    });
  module.add(place, { size: (offset) => checkedSize(size(offset), place), bytes });
}

export function addAlignment(module: Module, place: Place, alignment: number, fill?: Expression): void {
  if (alignment < 1 || alignment > 0x10000 || alignment & (alignment - 1))
    throw new SourceError(place, `An alignment is a power of two up to 65536, not ${alignment}.`);
  const { section } = module.add(place, { size: () => 0 });
  section.alignment = Math.max(section.alignment, alignment);
  addRoom(module, place, (offset) => -((section.location ?? 0) + offset) & (alignment - 1), fill);
}

/** Goes on at an offset into the section or, if that has a location, at an address. */
export function addOrigin(module: Module, origin: Expression, fill?: Expression): void {
  const { section } = module.add(origin.place, { size: () => 0 });
  const base = (): number => (origin.evaluate().section ? section.address : (section.location ?? 0));
  addRoom(module, origin.place, (offset) => numberOf(origin) - base() - offset, fill);
}
