// C's operators on numbers and pointers, with its conversions.
import { InputError } from '../../emulator/core/errors';
import { BASIC_TYPES, plain, pointerTo, sizeOf, type CType, type PlainType } from '../../firmware/c-types';
import { fromScalar, fromTruth, toScalar, type Scalar, type Value } from './value';

/** What a pointer points at, or an array or function would once it had decayed to one. */
export function targetOf({ type: written }: Value): CType | undefined {
  const type = plain(written);
  return type.kind === 'pointer'
    ? type.target
    : type.kind === 'array'
      ? type.element
      : type.kind === 'function'
        ? type
        : undefined;
}

export const isTrue = (value: Value): boolean => Number(toScalar(value)) !== 0;

function promoted(value: Value): PlainType {
  const type = plain(value.type);
  if (type.kind === 'float') return type;
  if (type.kind !== 'integer') return BASIC_TYPES['unsigned int'];
  if ((value.bitWidth ?? 8 * type.size) < 32) return BASIC_TYPES.int;
  return BASIC_TYPES[`${type.isSigned ? '' : 'unsigned '}${type.size > 4 ? 'long long' : 'int'}`];
}

function commonType(left: Value, right: Value): PlainType {
  const rankOf = (type: PlainType): number =>
    type.kind === 'float' ? 100 + type.size : 2 * sizeOf(type) + Number(type.kind === 'integer' && !type.isSigned);
  const [first, second] = [promoted(left), promoted(right)];
  return rankOf(second) > rankOf(first) ? second : first;
}

export function applyUnary(operator: string, value: Value): Value {
  if (operator === '!') return fromTruth(!isTrue(value));
  const scalar = toScalar(value);
  return fromScalar(promoted(value), operator === '~' ? ~whole(scalar, operator) : operator === '-' ? -scalar : scalar);
}

const COMPARISONS: Partial<Record<string, (a: Scalar, b: Scalar) => boolean>> = {
  '==': (a, b) => a === b,
  '!=': (a, b) => a !== b,
  '<': (a, b) => a < b,
  '<=': (a, b) => a <= b,
  '>': (a, b) => a > b,
  '>=': (a, b) => a >= b,
};

const ON_FLOATS: Partial<Record<string, (a: number, b: number) => number>> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
};

const ON_INTEGERS: Record<string, (a: bigint, b: bigint) => bigint> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / divisor(b),
  '%': (a, b) => a % divisor(b),
  '&': (a, b) => a & b,
  '|': (a, b) => a | b,
  '^': (a, b) => a ^ b,
};

export function applyBinary(operator: string, left: Value, right: Value): Value {
  if (operator === '+' || operator === '-') {
    const moved =
      movePointer(operator, left, right) ?? (operator === '+' ? movePointer(operator, right, left) : undefined);
    if (moved) return moved;
  }
  if (operator === '<<' || operator === '>>') {
    const [bits, count] = [left, right].map((value) => whole(toScalar(value), operator));
    if (count < 0n || count > 64n) throw new InputError(`A shift by ${count} has no meaning.`);
    return fromScalar(promoted(left), operator === '<<' ? bits << count : bits >> count);
  }

  const type = commonType(left, right);
  const [a, b] = [left, right].map((value) => toScalar(fromScalar(type, toScalar(value))));
  const [compare, compute] = [COMPARISONS[operator], ON_FLOATS[operator]];
  if (compare) return fromTruth(compare(a, b));
  if (compute && type.kind === 'float') return fromScalar(type, compute(Number(a), Number(b)));
  return fromScalar(type, ON_INTEGERS[operator](whole(a, operator), whole(b, operator)));
}

function movePointer(operator: '+' | '-', pointer: Value, other: Value): Value | undefined {
  const target = targetOf(pointer);
  if (!target) return undefined;
  const [address, amount] = [pointer, other].map((value) => whole(toScalar(value), operator));
  const step = BigInt(sizeOf(target) || 1);
  if (!targetOf(other))
    return fromScalar(pointerTo(target), operator === '+' ? address + amount * step : address - amount * step);
  if (operator === '+') throw new InputError('Two pointers cannot be added.');
  return fromScalar(BASIC_TYPES.int, (address - amount) / step);
}

function whole(scalar: Scalar, operator: string): bigint {
  if (typeof scalar === 'number') throw new InputError(`"${operator}" needs whole numbers here.`);
  return scalar;
}

function divisor(value: bigint): bigint {
  if (value === 0n) throw new InputError('Division by zero.');
  return value;
}
