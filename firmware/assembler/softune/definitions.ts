// The names of `#define` and `#set`, and putting what they stand for in their place.
import { SourceError } from '../problems';
import type { Sources } from '../sources';
import { splitArguments, tokenise, type Token } from '../tokens';

export interface Replacement {
  readonly parameters?: readonly string[];
  readonly body: readonly Token[];
}

/** Joins the tokens on either side of each `##`. */
function paste(tokens: readonly Token[]): Token[] {
  const result: Token[] = [];
  tokens.forEach((token, index) => {
    const left = tokens[index - 1]?.text === '##' ? result.pop() : undefined;
    if (left)
      result.push(
        ...tokenise(left.text + token.text, 'softune', () => left.place).map((joined) => ({
          ...joined,
          isSpaced: left.isSpaced,
        })),
      );
    else if (token.text !== '##') result.push(token);
  });
  return result;
}

/** A body with its arguments in place. All the rest of it counts as written where it is `used`. */
export function substitute(
  body: readonly Token[],
  values: ReadonlyMap<string, readonly Token[]>,
  { place }: Token,
): Token[] {
  const replace = (token: Token): Token[] =>
    values.get(token.text)?.map((value, index) => (index === 0 ? { ...value, isSpaced: token.isSpaced } : value)) ?? [
      { ...token, place },
    ];
  return paste(body.flatMap(replace));
}

export class Definitions extends Map<string, Replacement> {
  constructor(private readonly sources: Sources) {
    super();
  }

  /** `open` are the names that are being replaced already, and so stay as they are. */
  expand(tokens: readonly Token[], open: readonly string[] = []): Token[] {
    const result: Token[] = [];
    for (let index = 0; index < tokens.length; index++) {
      const token = tokens[index];
      const replacement = open.includes(token.text) ? undefined : this.get(token.text);
      if (!replacement || (replacement.parameters && tokens.at(index + 1)?.text !== '(')) {
        result.push(token);
        continue;
      }
      const { parameters, body } = replacement;
      const end = parameters ? closingBracket(tokens, index + 1) : index;
      const given = splitArguments(tokens.slice(index + 2, end));
      if (parameters && given.length !== parameters.length)
        throw new SourceError(token.place, `${token.text} takes ${parameters.length} arguments, not ${given.length}.`);
      this.sources.nest('macroDepth', token.place, () => {
        const values = new Map(parameters?.map((name, place) => [name, this.expand(given[place], open)]));
        this.sources.spend(
          token.place,
          CHARGE_PER_TOKEN * body.reduce((all, { text }) => all + (values.get(text)?.length ?? 1), 0),
        );
        for (const inner of this.expand(substitute(body, values, token), [...open, token.text])) result.push(inner);
      });
      index = end;
    }
    return result;
  }
}

/** What a token counts for against the limit on the size of the source. */
export const CHARGE_PER_TOKEN = 8;

function closingBracket(tokens: readonly Token[], opening: number): number {
  for (let index = opening, depth = 0; index < tokens.length; index++) {
    depth += Number(tokens[index].text === '(') - Number(tokens[index].text === ')');
    if (depth === 0) return index;
  }
  throw new SourceError(tokens[opening].place, 'This bracket is never closed.');
}
