import { Conditionals } from '../conditionals';
import { match } from '../encoding';
import { InstructionReader, type ExtendedForms } from '../instructions';
import type { Module } from '../module';
import { SourceError, type Place } from '../problems';
import { linesOf, takeBlock, type Line, type SourceFile, type Sources } from '../sources';
import { Cursor, tokenise } from '../tokens';
import { GNU_DIRECTIVES } from './directives';
import { bindArguments, readParameters, splitWords, substitute, type Macro } from './macros';

const ALIASES: ExtendedForms = new Map(
  [8, 20, 32].map((bits) => [
    `LDI${bits}`,
    (operands, { place }) => [{ instructions: [match(`LDI:${bits}`, operands, place)] }],
  ]),
);

const OPENINGS = /^\s*(?:[\w.$]+:\s*)?\.(macro|rept|irp)\b/i;
const CLOSINGS = /^\s*(?:[\w.$]+:\s*)?\.end[mr]\b/i;

const TESTS: Partial<Record<string, (value: number) => boolean>> = {
  '.if': (value) => value !== 0,
  '.ifne': (value) => value !== 0,
  '.ifeq': (value) => value === 0,
  '.ifgt': (value) => value > 0,
  '.ifge': (value) => value >= 0,
  '.iflt': (value) => value < 0,
  '.ifle': (value) => value <= 0,
};

/** On this chip a bar, not a semicolon, parts the statements of a line. A `#` at its start makes it a comment. */
function statementsOf(file: SourceFile): Line[] {
  return linesOf(file).flatMap(({ text, place }) =>
    /^\s*#/.test(text)
      ? []
      : Array.from(text.matchAll(/(?:"(?:\\.|[^"\\])*"?|'\|'?|[^|])+/g), (part) => ({
          text: part[0],
          place: { ...place, column: part.index + 1 },
        })),
  );
}

/** What is being read: a file, or one expansion. */
interface Reading {
  readonly rest: Iterator<Line>;
  readonly conditionals: Conditionals;
  /** Within a macro, everything counts as written where that is used. */
  readonly usedAt?: Place;
  isOver: boolean;
}

export class GnuReader {
  private readonly instructions = new InstructionReader(this.module, ALIASES);
  private readonly macros = new Map<string, Macro>();
  private expansions = 0;
  private isEnded = false;

  constructor(
    private readonly module: Module,
    private readonly sources: Sources,
  ) {}

  readFile(file: SourceFile): void {
    this.read(statementsOf(file));
  }

  private read(lines: readonly Line[], usedAt?: Place): void {
    const { problems } = this.module.program;
    const reading: Reading = { rest: lines.values(), conditionals: new Conditionals(), usedAt, isOver: false };
    for (let next = reading.rest.next(); !next.done; next = reading.rest.next()) {
      const line = next.value;
      this.sources.spend(usedAt ?? line.place, line.text.length);
      problems.attempt(() => this.readStatement(line, reading));
      if (reading.isOver || this.isEnded) return;
    }
    reading.conditionals.finish(problems);
  }

  private readStatement({ text, place: start }: Line, reading: Reading): void {
    const { module } = this;
    const written = tokenise(text, 'gnu', (column) => ({ ...start, column: start.column + column - 1 }));
    const cursor = new Cursor(
      reading.usedAt ? written.map((token) => ({ ...token, place: reading.usedAt ?? token.place })) : written,
    );
    let taken = 0;
    for (; cursor.peek(1)?.text === ':' && !this.instructions.mnemonicAt(cursor); taken += 2) {
      const [label] = [cursor.take(), cursor.take()];
      if (taken > 0) this.sources.spend(label.place, 0);
      if (reading.conditionals.isOn) module.program.problems.attempt(() => module.label(label));
    }
    if (cursor.atEnd) return;

    const { text: word, place: wordPlace } = written[taken];
    const [name, { place }] = [word.toLowerCase(), cursor];
    const words = (): string[] => splitWords(text.slice(wordPlace.column - start.column + word.length));
    if (this.followConditional(name, cursor, words, reading.conditionals) || !reading.conditionals.isOn) return;

    const macro = this.macros.get(name);
    if (macro)
      return this.expand(
        macro.body,
        bindArguments(macro, words(), place).set('@', String(this.expansions++)),
        place,
        place,
      );
    if (cursor.peek(1)?.text === '=')
      module.equate(cursor.takeKind('name'), (cursor.take(), module.expression(cursor)), true);
    else if (!name.startsWith('.')) this.instructions.read(cursor);
    else this.obey(cursor, words, reading);
    cursor.expectEnd();
  }

  private followConditional(name: string, cursor: Cursor, words: () => string[], conditionals: Conditionals): boolean {
    if (!/^\.(if|else|endif)/.test(name)) return false;
    const { place } = cursor.take();
    const test = (): boolean => {
      const [first = '', second = ''] = words();
      const [, not, kind] = /^\.if(n|not|)(def|b|c)$/.exec(name) ?? [];
      if (kind)
        return (
          (kind === 'def' ? this.module.definitions.has(first) : first === (kind === 'b' ? '' : second)) ===
          (not === '')
        );
      const holds = TESTS[name.replace('else', '')];
      if (!holds) throw new SourceError(place, `There is no directive ${name}.`);
      return holds(this.module.constant(cursor));
    };
    if (name === '.endif') conditionals.close(place);
    else if (name.startsWith('.else')) conditionals.otherwise(place, name === '.else' ? undefined : test);
    else conditionals.open(place, test);
    return true;
  }

  private obey(cursor: Cursor, words: () => string[], reading: Reading): void {
    const { text, place } = cursor.take();
    const name = text.toLowerCase();
    const directive = GNU_DIRECTIVES.get(name);
    if (directive) return void directive(this.module, cursor, place);
    if (name === '.include')
      return this.sources.include(cursor.takeKind('string').text.slice(1, -1), place, (file) => this.readFile(file));
    if (name === '.purgem') return void this.macros.delete(cursor.takeKind('name').text.toLowerCase());
    if (name === '.exitm') return void (reading.isOver = true);
    if (name === '.end') return void (this.isEnded = true);
    if (!OPENINGS.test(name))
      throw new SourceError(
        place,
        CLOSINGS.test(name) ? `Nothing is open for ${text} to end.` : `There is no directive ${text} in GNU syntax.`,
      );

    const body = takeBody(reading.rest, text, place);
    if (name === '.rept') {
      for (let left = this.module.constant(cursor); left > 0; left--)
        this.expand(body, new Map(), place, reading.usedAt);
      return;
    }
    const [first = cursor.fail('a name'), ...others] = words();
    cursor.takeRest();
    if (name === '.macro') this.macros.set(first.toLowerCase(), { parameters: readParameters(others, place), body });
    else for (const value of others) this.expand(body, new Map([[first, value]]), place, reading.usedAt);
  }

  private expand(
    body: readonly Line[],
    values: ReadonlyMap<string, string>,
    place: Place,
    usedAt: Place | undefined,
  ): void {
    const spend = (characters: number): void => this.sources.spend(place, characters);
    spend(body.length);
    const lines =
      values.size === 0 ? body : body.map((line) => ({ ...line, text: substitute(line.text, values, spend) }));
    this.sources.nest('macroDepth', place, () => this.read(lines, usedAt));
  }
}

function takeBody(rest: Iterator<Line>, opening: string, place: Place): Line[] {
  const body = takeBlock(rest, ({ text }) => Number(OPENINGS.test(text)) - Number(CLOSINGS.test(text)));
  if (body) return body;
  throw new SourceError(place, `This ${opening} is never ended.`);
}
