import { findNodeAtLocation, getNodeValue, parseTree, printParseErrorCode, type ParseError } from 'jsonc-parser';
import { InputError } from '../../emulator/core/errors';
import { DEEPEST, faultAt, TOO_DEEP, type Document } from './place';

const SYNTAX_ADVICE: Partial<Record<string, string>> = {
  CommaExpected: 'A comma is missing before this',
  ColonExpected: 'A colon is missing after the key',
  CloseBraceExpected: 'A } is missing',
  CloseBracketExpected: 'A ] is missing',
  PropertyNameExpected: 'A key in double quotes should come here',
  ValueExpected: 'A value should come here',
  InvalidSymbol: 'Put texts, keys and hexadecimal numbers in double quotes',
  UnexpectedEndOfString: 'A closing quote is missing',
  InvalidEscapeCharacter: 'Write paths with / or with \\\\',
  EndOfFileExpected: 'Something follows the last }',
};

/** JSON with comments. */
export function parseJson(text: string): Document {
  const lineAt = (offset: number): number => text.slice(0, offset).split(/\r\n?|\n/).length;
  let depth = 0;
  for (const { 0: token, index } of text.matchAll(/"(?:[^"\\\n]|\\.)*"?|\/\/.*|\/\*[^]*?(?:\*\/|$)|[[\]{}]/g)) {
    depth = Math.max(0, depth + Number('[{'.includes(token)) - Number(']}'.includes(token)));
    if (depth > DEEPEST) throw faultAt(lineAt(index), TOO_DEEP);
  }
  if (text.trim() === '') throw new InputError('The file is empty.');
  const errors: ParseError[] = [];
  const root = parseTree(text, errors, { allowTrailingComma: true });
  if (!root || errors.length > 0) {
    const code = printParseErrorCode(errors[0].error);
    throw faultAt(lineAt(errors[0].offset), `this is not valid JSON. ${SYNTAX_ADVICE[code] ?? code}.`);
  }
  return {
    value: getNodeValue(root),
    lineOf(path) {
      const node = findNodeAtLocation(root, [...path] as (string | number)[]);
      return node && lineAt(node.offset);
    },
  };
}
