import { SourceError, type Place } from './problems';

export type Syntax = 'gnu' | 'softune';

export interface Token {
  readonly kind: 'name' | 'number' | 'string' | 'character' | 'sign';
  readonly text: string;
  readonly place: Place;
  /** Whether white space comes before it. */
  readonly isSpaced: boolean;
}

const KINDS = ['number', 'name', 'string', 'character', 'sign'] as const;

function patternOf(number: RegExp, name: RegExp, character: RegExp): RegExp {
  // A quote that is never closed takes the rest of its line, which is then not searched again from every other.
  const parts = [number, name, /"(?:\\.|[^"\\])*"/, character, /<<|>>|[<>=!]=|<>|&&|\|\||##|".*|\S/];
  return new RegExp(parts.map(({ source }) => `(${source})`).join('|'), 'gi');
}

const PATTERNS = {
  gnu: patternOf(/h'\w+|\d\w*(?:\.\d*(?:e[-+]?\d+)?)?/, /[a-z_.$][\w.$]*/, /'(?:\\.|[^\\])'?/),
  softune: patternOf(/[bdhoq]'\w+|\d\w*(?:\.\d*(?:e[-+]?\d+)?)?/, /[a-z_.$][\w.]*/, /'(?:\\\w+|\\.|[^\\])'/),
};

/** `placeOf` is given a column. */
export function tokenise(text: string, syntax: Syntax, placeOf: (column: number) => Place): Token[] {
  return Array.from(text.matchAll(PATTERNS[syntax]), (match) => ({
    kind: KINDS[match.indexOf(match[0], 1) - 1],
    text: match[0],
    place: placeOf(match.index + 1),
    isSpaced: /\s/.test(text[match.index - 1] ?? ''),
  }));
}

const ESCAPES: Partial<Record<string, number>> = { a: 7, b: 8, t: 9, n: 10, v: 11, f: 12, r: 13 };

/** What a string or a character stands for. Letters beyond ASCII are in UTF-8. */
export function bytesOfText({ text, kind }: Token): number[] {
  const isClosed = kind === 'string' || (text.endsWith("'") && !/^'\\?'$/.test(text));
  const pieces = text.slice(1, isClosed ? -1 : undefined).matchAll(/\\([0-7]{1,3})|\\x([0-9a-f]+)|\\(.)|[^\\]+/gi);
  return [...pieces].flatMap(([plain, octal, hexadecimal, escaped]) => {
    if (octal || hexadecimal) return (octal ? parseInt(octal, 8) : parseInt(hexadecimal.slice(-2), 16)) & 0xff;
    return ESCAPES[escaped] ?? [...new TextEncoder().encode(escaped || plain)];
  });
}

/** Reads the tokens of one statement. There has to be at least one. */
export class Cursor {
  private index = 0;

  constructor(private readonly tokens: readonly Token[]) {}

  get atEnd(): boolean {
    return this.index >= this.tokens.length;
  }

  /** That of the next token, or else of the last. */
  get place(): Place {
    return (this.peek() ?? this.tokens[this.tokens.length - 1]).place;
  }

  peek(ahead = 0): Token | undefined {
    return this.tokens.at(this.index + ahead);
  }

  take(): Token {
    return this.atEnd ? this.fail('more') : this.tokens[this.index++];
  }

  takeKind(kind: Token['kind'], expected = `a ${kind}`): Token {
    return this.peek()?.kind === kind ? this.take() : this.fail(expected);
  }

  takeRest(): Token[] {
    const rest = this.tokens.slice(this.index);
    this.index = this.tokens.length;
    return rest;
  }

  accept(text: string): boolean {
    const isThere = this.peek()?.text.toLowerCase() === text;
    if (isThere) this.index++;
    return isThere;
  }

  expect(text: string): void {
    if (!this.accept(text)) this.fail(`"${text}"`);
  }

  expectEnd(): void {
    if (!this.atEnd) this.fail('the end of the statement');
  }

  /** Things with commas between them. */
  list<Item>(read: () => Item): Item[] {
    const items = [read()];
    while (this.accept(',')) items.push(read());
    return items;
  }

  fail(expected: string): never {
    const found = this.peek()?.text.slice(0, 40);
    throw new SourceError(
      this.place,
      found === undefined
        ? `The statement ends where ${expected} should be.`
        : `There is "${found}" where ${expected} should be.`,
    );
  }
}

/** Splits at the commas that are outside any brackets. */
export function splitArguments(tokens: readonly Token[]): Token[][] {
  const groups: Token[][] = [[]];
  let depth = 0;
  for (const token of tokens) {
    depth += Number(token.text === '(') - Number(token.text === ')');
    if (token.text === ',' && depth === 0) groups.push([]);
    else groups[groups.length - 1].push(token);
  }
  return tokens.length > 0 ? groups : [];
}
