import { Conditionals } from '../conditionals';
import { fixed, readExpression, type Names } from '../expressions';
import { SourceError, type Problems } from '../problems';
import { LIMITS, linesOf, takeBlock, type SourceFile, type Sources } from '../sources';
import { Cursor, splitArguments, tokenise, type Token } from '../tokens';
import { CHARGE_PER_TOKEN, Definitions, substitute } from './definitions';

type Statement = readonly Token[];

interface Macro {
  readonly parameters: readonly string[];
  readonly body: readonly Statement[];
}

const directiveOf = ([sign, name]: Statement): string | undefined =>
  sign.text === '#' ? (name?.text.toLowerCase() ?? '') : undefined;

const IGNORED = ['', 'pragma', 'line', 'print'];
const MOST_REPEATS = 1_000_000;

/** As in C, a name that is not defined is 0 in a condition. */
const UNDEFINED_IS_ZERO: Names = { reference: () => () => fixed(0) };
const UNDEFINED_IS_WRONG: Names = {
  reference({ text, place }) {
    throw new SourceError(place, `"${text}" has no value from #set or #define yet.`);
  },
};

/** Deals with the lines that begin with `#`, and passes the others on with their names replaced. */
export class Preprocessor {
  /** Set to have the rest of the source passed over. */
  isEnded = false;
  private readonly definitions = new Definitions(this.sources);
  private readonly macros = new Map<string, Macro>();
  private expansions = 0;

  constructor(
    private readonly sources: Sources,
    private readonly problems: Problems,
    private readonly onStatement: (tokens: Statement) => void,
  ) {}

  predefine(name: string): void {
    this.definitions.set(name, { body: tokenise('1', 'softune', () => ({ file: '', line: 1, column: 1 })) });
  }

  readFile(file: SourceFile): void {
    const statements: Token[][] = [];
    let [isContinued, count] = [false, 0];
    for (const { text, place } of linesOf(file)) {
      const tokens = tokenise(text.replace(/\\$/, ''), 'softune', (column) => ({ ...place, column }));
      // The file is held whole, so one that could never be got through is refused before it fills the memory.
      count += tokens.length;
      if (CHARGE_PER_TOKEN * count > LIMITS.characters) this.sources.spend(place, Infinity);
      if (!isContinued) statements.push([]);
      for (const token of tokens) statements[statements.length - 1].push(token);
      isContinued = text.endsWith('\\');
    }
    this.read(statements.filter(({ length }) => length > 0));
  }

  private read(statements: Iterable<Statement>): void {
    const conditionals = new Conditionals();
    const rest = statements[Symbol.iterator]();
    for (let next = rest.next(); !next.done && !this.isEnded; next = rest.next()) {
      const tokens = next.value;
      const directive = directiveOf(tokens);
      this.sources.spend(tokens[0].place, CHARGE_PER_TOKEN * tokens.length);
      if (directive === 'exitm' && conditionals.isOn) return;
      this.problems.attempt(() => {
        const cursor = new Cursor(tokens);
        if (directive === undefined) return conditionals.isOn && this.pass(tokens);
        const [{ place }] = [cursor.take(), directive && cursor.take()];
        const isDefined = (): boolean => this.isDefined(cursor.takeKind('name').text);
        const holds = (): boolean => this.evaluate(cursor, UNDEFINED_IS_ZERO) !== 0n;
        if (directive === 'if') conditionals.open(place, holds);
        else if (directive === 'ifdef' || directive === 'ifndef')
          conditionals.open(place, () => isDefined() === (directive === 'ifdef'));
        else if (directive === 'elif' || directive === 'else')
          conditionals.otherwise(place, directive === 'elif' ? holds : undefined);
        else if (directive === 'endif') conditionals.close(place);
        else if (conditionals.isOn)
          this.obey(tokens[1] ?? tokens[0], directive, cursor, () => takeBody(rest, tokens[0]));
      });
    }
    if (!this.isEnded) conditionals.finish(this.problems);
  }

  private obey(token: Token, directive: string, cursor: Cursor, body: () => Statement[]): void {
    const { place } = token;
    switch (directive) {
      case 'set': {
        const [name, value] = [cursor.takeKind('name'), this.evaluate(cursor, UNDEFINED_IS_WRONG)];
        return void this.definitions.set(name.text, {
          body: tokenise(value < 0n ? `(${value})` : `${value}`, 'softune', () => place),
        });
      }
      case 'define': {
        const name = cursor.takeKind('name');
        const hasParameters = cursor.peek()?.isSpaced === false && cursor.accept('(');
        const parameters = hasParameters && cursor.peek()?.text !== ')' ? readNames(cursor) : [];
        if (hasParameters) cursor.expect(')');
        return void this.definitions.set(name.text, {
          parameters: hasParameters ? parameters : undefined,
          body: cursor.takeRest(),
        });
      }
      case 'undef':
        return void this.definitions.delete(cursor.takeKind('name').text);
      case 'macro': {
        const [statements, name] = [body(), cursor.takeKind('name')];
        return void this.macros.set(name.text, { parameters: cursor.atEnd ? [] : readNames(cursor), body: statements });
      }
      case 'repeat': {
        const [statements, count] = [body(), this.evaluate(cursor, UNDEFINED_IS_WRONG)];
        if (count > MOST_REPEATS) throw new SourceError(place, `At most ${MOST_REPEATS} repeats are allowed.`);
        for (let done = 0; done < count; done++) this.expand({ parameters: [], body: statements }, token, []);
        return;
      }
      case 'include':
        return this.sources.include(spell(cursor.takeRest()).slice(1, -1), place, (file) => this.readFile(file));
      case 'error':
        throw new SourceError(place, spell(cursor.takeRest()).replace(/^:\s*|^"|"$/g, '') || '#error');
      default:
        if (!IGNORED.includes(directive)) throw new SourceError(place, `#${directive} has no meaning here.`);
    }
  }

  private pass(written: Statement): void {
    const tokens = this.definitions.expand(written);
    const start = tokens.at(1)?.text === ':' && this.macros.has(tokens.at(2)?.text ?? '') ? 2 : 0;
    const macro = this.macros.get(tokens.at(start)?.text ?? '');
    if (!macro || start > 0) this.onStatement(macro ? tokens.slice(0, start) : tokens);
    if (macro) this.expand(macro, tokens[start], splitArguments(tokens.slice(start + 1)));
  }

  private expand({ parameters, body }: Macro, used: Token, given: readonly Statement[]): void {
    if (given.length > parameters.length)
      throw new SourceError(used.place, `${used.text} takes ${parameters.length} arguments, not ${given.length}.`);
    const values = new Map(parameters.map((name, index) => [name, given.at(index) ?? []]));
    const number = ++this.expansions;
    const isLocal = (statement: Statement): boolean => directiveOf(statement) === 'local';
    for (const name of body.filter(isLocal).flatMap((statement) => statement.slice(2)))
      if (name.kind === 'name') values.set(name.text, [{ ...name, text: `${name.text} ${number}`, place: used.place }]);
    this.sources.spend(
      used.place,
      CHARGE_PER_TOKEN * body.flat().reduce((all, { text }) => all + (values.get(text)?.length ?? 0), 0),
    );
    const statements = body
      .filter((statement) => !isLocal(statement))
      .map((statement) => substitute(statement, values, used));
    this.sources.nest('macroDepth', used.place, () => this.read(statements.filter(({ length }) => length > 0)));
  }

  private isDefined(name: string): boolean {
    return this.definitions.has(name) || this.macros.has(name);
  }

  private evaluate(cursor: Cursor, names: Names): bigint {
    if (cursor.atEnd) cursor.fail('a value');
    const { place } = cursor;
    const written: Token[] = [];
    while (!cursor.atEnd) {
      const token = cursor.take();
      const isBracketed = token.text === 'defined' && cursor.accept('(');
      written.push(
        token.text === 'defined'
          ? { ...token, kind: 'number', text: this.isDefined(cursor.take().text) ? '1' : '0' }
          : token,
      );
      if (isBracketed) cursor.expect(')');
    }
    const tokens = this.definitions.expand(written);
    if (tokens.length === 0) throw new SourceError(place, 'This stands for nothing, where a value should be.');
    const expanded = new Cursor(tokens);
    const { evaluate } = readExpression(expanded, 'softune', names);
    expanded.expectEnd();
    return evaluate().number;
  }
}

const readNames = (cursor: Cursor): string[] => cursor.list(() => cursor.takeKind('name').text);

const spell = (tokens: Statement): string =>
  tokens
    .map(({ text, isSpaced }) => (isSpaced ? ` ${text}` : text))
    .join('')
    .trim();

/** The statements up to the `#endm` that belongs to an opening. */
function takeBody(rest: Iterator<Statement>, opening: Token): Statement[] {
  const body = takeBlock(rest, (statement) => {
    const directive = directiveOf(statement);
    return Number(directive === 'macro' || directive === 'repeat') - Number(directive === 'endm');
  });
  if (body) return body;
  throw new SourceError(opening.place, 'This has no #endm.');
}
