import { InputError } from '../../emulator/core/errors';
import { BASIC_TYPES, sizeOf } from '../../firmware/c-types';
import { parseNumber } from '../../messages/numbers';
import { constant, fromScalar, type Value } from './value';

export interface Token {
  readonly text: string;
  readonly isName: boolean;
  readonly literal?: Value;
}

const LONGEST_EXPRESSION = 2000;
const TOKEN = new RegExp(
  [
    String.raw`(?<number>[hb]'[0-9a-f_]+|0x\w+|(?:\d+\.\d*|\.\d+|\d+)e[-+]?\d+[fl]?(?!\w)|\d*\.\d+[fl]?|\d+\.(?!\w)|\d\w*)`,
    String.raw`(?<name>[$a-z_][\w$]*)`,
    String.raw`(?<quoted>'(?:[^'\\]|\\.)+'|"(?:[^"\\]|\\.)*")`,
    String.raw`<<=|>>=|->|\+\+|--|<<|>>|&&|\|\||[-+*/%&|^<>=!]=|\S`,
  ].join('|'),
  'gi',
);
export const ESCAPES: Partial<Record<string, number>> = { a: 7, b: 8, t: 9, n: 10, v: 11, f: 12, r: 13, e: 27 };

export function tokensOf(expression: string): Token[] {
  if (expression.length > LONGEST_EXPRESSION)
    throw new InputError(`An expression may have at most ${LONGEST_EXPRESSION} characters.`);
  return [...expression.matchAll(TOKEN)].map(({ 0: text, groups = {} }) => ({
    text,
    isName: Boolean(groups.name),
    literal: groups.number ? readNumber(text) : groups.quoted ? readQuoted(text) : undefined,
  }));
}

/** As in C, and as Fujitsu's tools write them: `H'F4000` and `0F4000h`. */
function readNumber(text: string): Value {
  if (/^[\d.]*(\.\d*|e[-+]?\d+)[fl]?$/i.test(text))
    return fromScalar(/f$/i.test(text) ? BASIC_TYPES.float : BASIC_TYPES.double, parseFloat(text));
  const [, digits, suffix] = /^(.*?)([ul]*)$/.exec(text.toLowerCase()) ?? [];
  const written = /^0[0-7]+$/.test(digits)
    ? `0o${digits}`
    : /^(0x[0-9a-f]+|\d+)$/.test(digits)
      ? digits
      : parseNumber(digits);
  if (written === undefined || written === Infinity) throw new InputError(`"${text}" is not a number.`);
  const value = BigInt(written);
  const type = [
    BASIC_TYPES.int,
    BASIC_TYPES['unsigned int'],
    BASIC_TYPES['long long'],
    BASIC_TYPES['unsigned long long'],
  ]
    .filter(({ size, isSigned }) => (size === 8 || !suffix.includes('ll')) && !(isSigned && suffix.includes('u')))
    .filter(({ size, isSigned }) => isSigned || size === 8 || suffix.includes('u') || !/^[1-9]\d*$/.test(digits))
    .find((candidate) => value < 1n << BigInt(8 * sizeOf(candidate) - Number(candidate.isSigned)));
  if (!type) throw new InputError(`${text} does not fit into 64 bits.`);
  return fromScalar(type, value);
}

function readQuoted(text: string): Value {
  const bytes = [...text.slice(1, -1).matchAll(/\\x([0-9a-f]{1,2})|\\([0-7]{1,3})|\\(.)|./gisu)].flatMap(
    ([whole, hex, octal, escaped]) => {
      if (hex || octal) return [hex ? parseInt(hex, 16) : parseInt(octal, 8)];
      return escaped ? [ESCAPES[escaped] ?? escaped.charCodeAt(0)] : [...new TextEncoder().encode(whole)];
    },
  );
  if (text.startsWith('"'))
    return constant(
      { kind: 'array', element: BASIC_TYPES.char, count: bytes.length + 1 },
      Uint8Array.from([...bytes, 0]),
    );
  if (bytes.length > 1) throw new InputError(`${text} is more than one byte.`);
  return fromScalar(BASIC_TYPES.char, BigInt(bytes[0]));
}
