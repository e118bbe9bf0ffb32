// As much of WebAssembly's instruction set as the translator writes, as functions that nest like expressions.
import { signedLeb, unsignedLeb } from '../../core/leb128';

/** Something to branch to. The encoder works out how deep it lies. */
export class Label {
  depth = 0;
}

export const END = Symbol('end');

/** A number is a byte. A label on its own stands for its distance, and an `Opening` puts it in place. */
export type Token = number | Label | Opening | typeof END | Code;
export type Code = readonly Token[];

export class Opening {
  constructor(
    readonly opcode: number,
    readonly label = new Label(),
  ) {}
}

/** A 32-bit constant, or code that leaves a value on the stack. */
export type Value = number | Code;

const of = (value: Value): Code => (typeof value === 'number' ? [0x41, signedLeb(value | 0)] : value);

type Unary = (value: Value) => Code;
type Binary = (left: Value, right: Value) => Code;

const unary =
  (opcode: number): Unary =>
  (value) => [of(value), opcode];
const binary =
  (opcode: number): Binary =>
  (left, right) => [of(left), of(right), opcode];

export const isZero = unary(0x45);
export const equal = binary(0x46);
export const unequal = binary(0x47);
export const less = binary(0x48);
export const below = binary(0x49);
export const atMost = binary(0x4c);
export const belowOrEqual = binary(0x4d);
export const add = binary(0x6a);
export const subtract = binary(0x6b);
export const multiply = binary(0x6c);
export const and = binary(0x71);
export const or = binary(0x72);
export const xor = binary(0x73);
export const shiftLeft = binary(0x74);
export const shiftRightSigned = binary(0x75);
export const shiftRight = binary(0x76);
export const extendByte = unary(0xc0);
export const extendHalf = unary(0xc1);
export const not = (value: Value): Code => xor(value, -1);

/** The same for 64 bits. */
export const long = {
  constant: (value: number): Code => [0x42, signedLeb(value)],
  fromSigned: unary(0xac),
  fromUnsigned: unary(0xad),
  low: unary(0xa7),
  less: binary(0x53),
  add: binary(0x7c),
  subtract: binary(0x7d),
  multiply: binary(0x7e),
  shiftLeft: (value: Code, count: number): Code => [value, long.constant(count), 0x86],
  shiftRightSigned: (value: Code, count: number): Code => [value, long.constant(count), 0x87],
};

export const choose = (condition: Value, then: Value, otherwise: Value): Code => [
  of(then),
  of(otherwise),
  of(condition),
  0x1b,
];

export const getLocal = (index: number): Code => [0x20, unsignedLeb(index)];
export const setLocal = (index: number, value: Value): Code => [of(value), 0x21, unsignedLeb(index)];

const LOADS = { 1: 0x2d, 2: 0x2f, 4: 0x28 };
const STORES = { 1: 0x3a, 2: 0x3b, 4: 0x36, 8: 0x37 };

/** The address is `base + offset`. */
export function load(base: number, offset: Value = 0, size: keyof typeof LOADS = 4): Code {
  return [of(offset), LOADS[size], 0, unsignedLeb(base)];
}

export function store(base: number, value: Value, offset: Value = 0, size: keyof typeof STORES = 4): Code {
  return [of(offset), of(value), STORES[size], 0, unsignedLeb(base)];
}

export const openBlock = (label: Label): Opening => new Opening(0x02, label);
export const loop = (label: Label, ...body: Code[]): Code => [new Opening(0x03, label), body, END];
export const when = (condition: Value, ...body: Code[]): Code => [of(condition), new Opening(0x04), body, END];
export const either = (condition: Value, then: Code, otherwise: Code): Code => when(condition, then, [0x05], otherwise);
export const branch = (label: Label): Code => [0x0c, label];
export const giveBack = unary(0x0f);
export const UNREACHABLE: Code = [0x00];

/** An index past the last label takes the first. */
export function branchTable(index: Value, labels: readonly Label[]): Code {
  return [of(index), 0x0e, unsignedLeb(labels.length), labels, labels[0]];
}

export const call = (index: number, ...args: Value[]): Code => [args.map(of), 0x10, unsignedLeb(index)];

/** Calls a function of the table. They all have the module's first type. */
export const callIndirect = (index: Value, ...args: Value[]): Code => [args.map(of), of(index), 0x11, 0, 0];
