import { Composer, isAlias, isMap, isScalar, isSeq, Lexer, LineCounter, Parser, type CST, type ParsedNode } from 'yaml';
import { InputError } from '../../emulator/core/errors';
import { DEEPEST, faultAt, TOO_DEEP, type Document } from './place';

/** With every alias written out. */
const MOST_VALUES = 500_000;

const SYNTAX_ADVICE: Partial<Record<string, string>> = {
  BAD_DQ_ESCAPE: 'Write paths with /, or without double quotes',
  BAD_ALIAS: 'Put a text that begins with * in quotes',
  TAB_AS_INDENT: 'Indent with spaces, not tabs',
  BLOCK_AS_IMPLICIT_KEY: 'Check the indentation, and put a text that holds ": " in quotes',
};

/** A value, with its line and those of what it holds. */
interface Located {
  readonly value: unknown;
  readonly line: number;
  readonly inner?: ReadonlyMap<PropertyKey, Located>;
  readonly size: number;
  readonly depth: number;
}

/** YAML in which every scalar stays the text that was written, so that 0.50 on a display is not the number 0.5. */
export function parseYaml(written: string): Document {
  const text = written.replace(/\r\n?/g, '\n');
  const lines = new LineCounter();
  const lineAt = (offset: number): number => lines.linePos(offset).line;
  const composer = new Composer({ schema: 'failsafe', resolveKnownTags: false, uniqueKeys: false });
  const documents = composer.compose(tokensOf(text, lines));

  let root: Located | undefined;
  for (const { errors, contents, range } of documents) {
    if (errors.length > 0) throw syntaxFault(errors[0], lineAt);
    if (!contents || (isScalar(contents) && contents.value === '')) continue;
    if (root) throw faultAt(lineAt(range[0]), 'a second document begins here. A file holds one.');
    root = locate(contents, new Map(), lineAt);
  }
  if (!root) throw new InputError('The file is empty.');
  return {
    value: root.value,
    lineOf: (path) => path.reduce<Located | undefined>((found, key) => found?.inner?.get(key), root)?.line,
  };
}

function syntaxFault(
  { code, message, pos }: { code: string; message: string; pos: readonly number[] },
  lineAt: (offset: number) => number,
): InputError {
  return faultAt(lineAt(pos[0]), `this is not valid YAML. ${SYNTAX_ADVICE[code] ?? message.slice(0, 200)}.`);
}

/** The parser is fed by hand, so that deep nesting is refused before anything recurses into it. */
function* tokensOf(text: string, lines: LineCounter): Generator<CST.Token> {
  const parser = new Parser(lines.addNewLine);
  lines.addNewLine(0);
  for (const lexeme of new Lexer().lex(text)) {
    yield* parser.next(lexeme);
    if (parser.stack.length > DEEPEST) throw faultAt(lines.linePos(parser.offset).line, TOO_DEEP);
  }
  yield* parser.end();
}

function locate(node: ParsedNode, anchors: Map<string, Located>, lineAt: (offset: number) => number): Located {
  const line = lineAt(node.range[0]);
  if (isAlias(node)) {
    const anchored = anchors.get(node.source);
    if (anchored) return anchored;
    throw faultAt(
      line,
      `nothing above has the anchor &${node.source.slice(0, 80)}. Put a text that begins with * in quotes.`,
    );
  }

  const inner = new Map<PropertyKey, Located>();
  if (isSeq(node)) node.items.forEach((item, index) => inner.set(index, locate(item, anchors, lineAt)));
  for (const { key, value } of isMap(node) ? node.items : []) {
    const keyLine = isScalar(key) ? lineAt(key.range[0]) : line;
    if (!isScalar(key)) throw faultAt(keyLine, 'a key must be a plain text.');
    const name = String(key.value);
    if (inner.has(name)) throw faultAt(keyLine, `"${name.slice(0, 80)}" is given twice.`);
    const empty = { value: '', size: 1, depth: 1 };
    inner.set(name, { ...(value ? locate(value, anchors, lineAt) : empty), line: keyLine });
  }

  const parts = [...inner.values()];
  const size = parts.reduce((sum, part) => sum + part.size, 1);
  const depth = 1 + parts.reduce((deepest, part) => Math.max(deepest, part.depth), 0);
  if (depth > DEEPEST) throw faultAt(line, TOO_DEEP);
  if (size > MOST_VALUES)
    throw faultAt(line, `with its aliases written out, this has more than ${MOST_VALUES} values.`);
  const value = isScalar(node)
    ? String(node.value)
    : isSeq(node)
      ? parts.map((part) => part.value)
      : Object.fromEntries([...inner].map(([key, part]) => [key, part.value]));
  const located = { value, line, inner: isScalar(node) ? undefined : inner, size, depth };
  if (node.anchor) anchors.set(node.anchor, located);
  return located;
}
