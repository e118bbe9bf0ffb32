import { readExpression, type Expression, type Names, type Value } from './expressions';
import { SourceError, type Place } from './problems';
import type { Definition, Program } from './program';
import { unlessFaulty, type Content, type Item, type Section } from './section';
import type { Cursor, Syntax, Token } from './tokens';

const DEEPEST_DEFINITION = 20;

/** One source file with what it includes: its names, and the section that it is writing to. */
export class Module implements Names {
  readonly definitions = new Map<string, Definition>();
  /** A weak one gives way to another module's. */
  readonly exports = new Map<string, { readonly isWeak: boolean }>();
  /** Names that are not to be exported by default. */
  readonly privates = new Set<string>();
  /** A label that a branch leads to is taken to lie within a function, unless it is exported or called. */
  readonly branchedTo = new Set<string>();
  readonly called = new Set<string>();
  current?: Section;
  /** How often each numbered label has been defined. */
  private readonly numbered = new Map<string, number>();
  private depth = 0;

  constructor(
    readonly program: Program,
    readonly syntax: Syntax,
  ) {}

  expression(cursor: Cursor): Expression {
    return readExpression(cursor, this.syntax, this);
  }

  /** One whose value is needed at once. */
  constant(cursor: Cursor): number {
    this.program.epoch++;
    return Number(this.expression(cursor).evaluate().number);
  }

  add(place: Place, content: Content, isInstruction = false): Item {
    this.current ??= this.program.section(this.syntax === 'gnu' ? '.text' : 'CODE', 'code', place);
    return this.current.add(place, content, isInstruction);
  }

  label({ text, place }: Token): void {
    const isNumbered = /^\d+$/.test(text);
    const count = (this.numbered.get(text) ?? 0) + 1;
    if (isNumbered) this.numbered.set(text, count);
    const label = this.mark(place);
    this.define({ name: isNumbered ? `${text} ${count}` : text, place, label, value: () => addressOf(label) });
  }

  equate({ text: name, place }: Token, { evaluate }: Expression, isVariable: boolean): void {
    const now = unlessFaulty(evaluate);
    if (now && !now.isProvisional) return this.define({ name, place, isVariable, value: () => now });
    let known: { epoch: number; value: Value } | undefined;
    const value = (): Value => {
      const { epoch } = this.program;
      if (known?.epoch !== epoch) known = { epoch, value: this.nested(name, place, evaluate) };
      return known.value;
    };
    this.define({ name, place, isVariable, value });
  }

  reference(token: Token): () => Value {
    const { text, place } = token;
    if (text === (this.syntax === 'gnu' ? '.' : '$')) {
      const here = this.mark(place);
      return () => addressOf(here);
    }
    const [, number, direction] = /^(\d+)([bf])$/.exec(text) ?? [];
    const name = number ? `${number} ${(this.numbered.get(number) ?? 0) + Number(direction === 'f')}` : text;
    this.program.used.add(name);
    const present = this.definitions.get(name);
    if (present?.isVariable) return present.value;
    return () => {
      const overriding = this.exports.get(name)?.isWeak ? this.program.exported.get(name) : undefined;
      return (overriding ?? this.definitions.get(name))?.value() ?? this.program.lookUp(token, this.definitions);
    };
  }

  sizeOfSection(name: Token): () => Value {
    return () => this.program.sizeOfSection(name);
  }

  private mark(place: Place): Item {
    return this.add(place, { size: () => 0 });
  }

  private define(definition: Definition): void {
    const { name, place, isVariable } = definition;
    const before = this.definitions.get(name);
    if (before && !(before.isVariable && isVariable))
      throw new SourceError(
        place,
        `"${name}" is already defined, on line ${before.place.line}${before.place.file === place.file ? '' : ` of ${before.place.file}`}.`,
      );
    this.definitions.set(name, definition);
  }

  private nested(name: string, place: Place, evaluate: () => Value): Value {
    if (this.depth >= DEEPEST_DEFINITION)
      throw new SourceError(
        place,
        `"${name}" is defined by itself, or through more than ${DEEPEST_DEFINITION} other names.`,
      );
    this.depth++;
    try {
      return evaluate();
    } finally {
      this.depth--;
    }
  }
}

export function addressOf({ address, section }: Item): Value {
  return { number: BigInt(address), relocations: Number(section.location === undefined), isProvisional: true, section };
}
