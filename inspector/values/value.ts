// A value of C: a type, and the place that holds its bits. Nothing is read until it is needed.
import type { BoardInput } from '../../emulator/board/inputs';
import { InputError } from '../../emulator/core/errors';
import { BASIC_TYPES, nameOfType, plain, sizeOf, type CType, type Member } from '../../firmware/c-types';
import { bytesOf, numberIn } from '../../firmware/scopes';

/** There is a value, but it cannot be had. The message takes its place. */
export class Unavailable extends InputError {}

/** Offsets and sizes are in bytes. */
export interface Storage {
  /** If it lies in memory. */
  readonly address?: number;
  read(offset: number, size: number): Uint8Array;
  /** What to write back around a bit field, if not what is read. */
  readToModify?(): Uint8Array;
  /** The inputs that would change it. */
  write(offset: number, bytes: Uint8Array): BoardInput[];
}

export interface Value {
  readonly type: CType;
  readonly storage: Storage;
  /** From the highest bit of the storage's first byte. */
  readonly bitOffset: number;
  readonly bitWidth?: number;
}

/** An integer or a pointer is a bigint, and a float a number. */
export type Scalar = bigint | number;

const LARGEST_COPY = 1 << 20;

export const valueIn = (storage: Storage, type: CType): Value => ({ type, storage, bitOffset: 0 });

export function constant(type: CType, bytes: Uint8Array): Value {
  const read = (offset: number, size: number): Uint8Array => {
    if (offset < 0 || offset + size > bytes.length) throw new Unavailable('out of range');
    return bytes.subarray(offset, offset + size);
  };
  const write = (): never => {
    throw new InputError('This is a constant, so it cannot be changed.');
  };
  return valueIn({ read, write }, type);
}

/** Converts as a cast does. */
export function fromScalar(type: CType, scalar: Scalar): Value {
  const [inner, size] = [plain(type), sizeOf(type)];
  if (inner.kind === 'float') {
    const view = new DataView(new ArrayBuffer(size));
    view[size === 4 ? 'setFloat32' : 'setFloat64'](0, Number(scalar));
    return constant(type, new Uint8Array(view.buffer));
  }
  if (inner.kind !== 'integer' && inner.kind !== 'pointer')
    throw new InputError(`A number cannot be made a ${nameOfType(type)}.`);
  if (inner.kind === 'integer' && inner.style === 'boolean') return constant(type, bytesOf(scalar ? 1n : 0n, size));
  if (typeof scalar === 'number' && !Number.isFinite(scalar))
    throw new InputError(`${scalar} cannot be made a whole number.`);
  return constant(type, bytesOf(typeof scalar === 'number' ? BigInt(Math.trunc(scalar)) : scalar, size));
}

export const fromTruth = (isTrue: boolean): Value => fromScalar(BASIC_TYPES.int, BigInt(isTrue));

export function addressOf({ storage, bitOffset, bitWidth }: Value): number | undefined {
  return storage.address === undefined || bitWidth !== undefined ? undefined : (storage.address + bitOffset / 8) >>> 0;
}

/** The bytes of its storage that it lies in. */
export function spanOf({ type, bitOffset, bitWidth = 8 * sizeOf(type) }: Value): { offset: number; size: number } {
  const offset = Math.floor(bitOffset / 8);
  return { offset, size: Math.ceil((bitOffset + bitWidth) / 8) - offset };
}

export function toScalar(value: Value): Scalar {
  const type = plain(value.type);
  if (type.kind === 'array' || type.kind === 'function') {
    const address = addressOf(value);
    if (address === undefined) throw new Unavailable('not in memory');
    return BigInt(address);
  }
  if (type.kind === 'record' || type.kind === 'void')
    throw new InputError(`A ${nameOfType(value.type)} is not a number.`);
  const { offset, size } = spanOf(value);
  const bytes = value.storage.read(offset, size);
  if (type.kind === 'float') return new DataView(bytes.slice().buffer)[size === 4 ? 'getFloat32' : 'getFloat64'](0);
  const { bitOffset, bitWidth = 8 * size } = value;
  const bits = numberIn(bytes) >> BigInt(8 * (offset + size) - bitOffset - bitWidth);
  return type.kind === 'integer' && type.isSigned ? BigInt.asIntN(bitWidth, bits) : BigInt.asUintN(bitWidth, bits);
}

/** The inputs that would give `target` the value of `source`. */
export function assignment(target: Value, source: Value): BoardInput[] {
  const { storage, bitOffset, bitWidth } = target;
  const { offset, size } = spanOf(target);
  const [to, from] = [plain(target.type), plain(source.type)];
  if (to.kind === 'record' || to.kind === 'array') {
    const { offset: start, size: length } = spanOf(source);
    if (
      to.kind !== from.kind ||
      length > Math.min(size, LARGEST_COPY) ||
      (to.kind === 'record' && nameOfType(to) !== nameOfType(from))
    )
      throw new InputError(`A ${nameOfType(source.type)} cannot be put into a ${nameOfType(target.type)}.`);
    return storage.write(offset, source.storage.read(start, length));
  }
  const bytes = fromScalar(target.type, toScalar(source)).storage.read(0, sizeOf(to));
  if (bitWidth === undefined) return storage.write(offset, bytes);

  const around = storage.readToModify?.();
  const [first, length] = around ? [0, around.length] : [offset, size];
  const shift = BigInt(8 * (first + length) - bitOffset - bitWidth);
  const mask = ((1n << BigInt(bitWidth)) - 1n) << shift;
  const kept = numberIn(around ?? storage.read(offset, size)) & ~mask;
  return storage.write(first, bytesOf(kept | ((numberIn(bytes) << shift) & mask), length));
}

export function membersOf(type: CType): readonly Member[] {
  const inner = plain(type);
  return ('members' in inner ? inner.members : undefined) ?? [];
}

const memberValue = ({ storage, bitOffset }: Value, member: Member): Value => ({
  storage,
  type: member.type,
  bitOffset: bitOffset + member.bitOffset,
  bitWidth: member.bitWidth,
});

const DEEPEST_NAMELESS = 8;

/** With those of the structs and unions in it that have no name. */
export function namedMembersOf(value: Value, depth = 0): [name: string, value: Value][] {
  return membersOf(value.type).flatMap((member): [string, Value][] => {
    if (member.name !== '') return [[member.name, memberValue(value, member)]];
    return depth < DEEPEST_NAMELESS && member.bitWidth === undefined
      ? namedMembersOf(memberValue(value, member), depth + 1)
      : [];
  });
}

export const elementOf = ({ storage, bitOffset }: Value, type: CType, index: number): Value => ({
  storage,
  type,
  bitOffset: bitOffset + 8 * index * sizeOf(type),
});
