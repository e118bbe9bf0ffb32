// Source files, and the limits that keep macros and includes from running away.
import { InputError } from '../../emulator/core/errors';
import { FatalError, SourceError, type Place } from './problems';

export interface SourceFile {
  readonly path: string;
  readonly text: string;
}

/** Finds a file that another includes. It throws an `InputError` if it cannot. */
export type FileReader = (name: string, includedBy: string) => SourceFile;

export interface Line {
  /** Comments have become spaces. */
  readonly text: string;
  readonly place: Place;
}

export const LIMITS = {
  line: 100_000,
  includeDepth: 32,
  macroDepth: 100,
  characters: 32 << 20,
  statements: 1_000_000,
  output: 16 << 20,
};

const TEXT_OR_COMMENT = /"(?:\\.|[^"\\\n])*"?|'(?:\\.|[^\\\n])'|(;.*|\/\/.*|\/\*[^]*?(?:\*\/|$))/g;

export function linesOf({ path: file, text }: SourceFile): Line[] {
  const placeOf = (index: number): Place => ({ file, line: index + 1, column: 1 });
  const raw = text.replace(/^\uFEFF/, '').split(/\r\n?|\n/, LIMITS.statements + 2);
  if (raw.length > LIMITS.statements + 1)
    throw new FatalError(placeOf(LIMITS.statements), `A source may have at most ${LIMITS.statements} lines.`);
  const overlong = raw.findIndex(({ length }) => length > LIMITS.line);
  if (overlong >= 0) throw new FatalError(placeOf(overlong), `A line may have at most ${LIMITS.line} characters.`);
  const bare = raw
    .join('\n')
    .replace(TEXT_OR_COMMENT, (found, comment) => (comment ? found.replace(/./g, ' ') : found));
  return bare.split('\n').map((line, index) => ({ text: line.trimEnd(), place: placeOf(index) }));
}

export class Sources {
  private readonly depths = { includeDepth: 0, macroDepth: 0 };
  private characters = 0;
  private statements = 0;

  constructor(private readonly readFile?: FileReader) {}

  include(name: string, place: Place, read: (file: SourceFile) => void): void {
    const file = this.open(name, place);
    this.spend(place, file.text.length);
    this.nest('includeDepth', place, () => read(file));
  }

  nest(kind: 'includeDepth' | 'macroDepth', place: Place, action: () => void): void {
    const what = kind === 'includeDepth' ? 'Includes' : 'Macros';
    if (this.depths[kind] >= LIMITS[kind])
      throw new FatalError(place, `${what} are nested more than ${LIMITS[kind]} deep. Does one lead back to itself?`);
    this.depths[kind]++;
    try {
      action();
    } finally {
      this.depths[kind]--;
    }
  }

  /** To be called for each statement, and for each expansion that makes one longer. */
  spend(place: Place, characters: number): void {
    this.characters += characters;
    if (++this.statements > LIMITS.statements || this.characters > LIMITS.characters)
      throw new FatalError(
        place,
        `With its macros expanded, the source has more than ${LIMITS.statements} statements or ${LIMITS.characters >> 20} MB.`,
      );
  }

  private open(name: string, place: Place): SourceFile {
    try {
      if (this.readFile) return this.readFile(name, place.file);
    } catch (error) {
      throw error instanceof InputError ? new SourceError(place, error.message) : error;
    }
    throw new SourceError(place, 'Source that is given as a text cannot include files.');
  }
}

/** What comes up to the end of the block that has just been opened. Undefined if it has no end. */
export function takeBlock<Item>(rest: Iterator<Item>, changeOfDepth: (item: Item) => number): Item[] | undefined {
  const body: Item[] = [];
  for (let depth = 1, next = rest.next(); !next.done; next = rest.next()) {
    depth += changeOfDepth(next.value);
    if (depth === 0) return body;
    body.push(next.value);
  }
  return undefined;
}
