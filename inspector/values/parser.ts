// C expressions, but for function calls and the comma. `a@n` is the array of n that begins with a, as in GDB.
import { InputError } from '../../emulator/core/errors';
import { BASIC_TYPES, pointerTo, type CType } from '../../firmware/c-types';
import { tokensOf, type Token } from './tokens';
import { fromScalar, toScalar, type Value } from './value';

export type Expression =
  | { readonly kind: 'literal'; readonly value: Value }
  | { readonly kind: 'name'; readonly name: string }
  | { readonly kind: 'member'; readonly of: Expression; readonly name: string }
  | { readonly kind: 'unary'; readonly operator: string; readonly of: Expression }
  | { readonly kind: 'cast'; readonly type: CType; readonly of: Expression }
  | { readonly kind: 'sizeOfType'; readonly type: CType }
  | { readonly kind: 'binary'; readonly operator: string; readonly left: Expression; readonly right: Expression }
  /** `operator` is empty for a plain one. That of `a++` gives the old value. */
  | {
      readonly kind: 'assignment';
      readonly operator: string;
      readonly left: Expression;
      readonly right: Expression;
      readonly givesOld?: true;
    }
  | { readonly kind: 'choice'; readonly condition: Expression; readonly yes: Expression; readonly no: Expression };

/** From the loosest to the tightest. */
const BINARY = ['||', '&&', '|', '^', '&', '== !=', '< <= > >=', '<< >>', '@', '+ -', '* / %'].map((level) =>
  level.split(' '),
);
const ASSIGNMENT = /^(<<|>>|[-+*/%&|^]?)=$/;
const TYPE_WORDS = ['void', 'char', 'short', 'int', 'long', 'float', 'double', 'signed', 'unsigned'];
const QUALIFIERS = ['const', 'volatile', '__io'];
const TAGS = ['struct', 'union', 'enum'];
const DEEPEST = 100;
const ONE: Expression = { kind: 'literal', value: fromScalar(BASIC_TYPES.int, 1n) };

export function parse(text: string, findType: (name: string) => CType | undefined): Expression {
  return new Parser(tokensOf(text), findType).whole();
}

class Parser {
  private position = 0;
  private depth = 0;

  constructor(
    private readonly tokens: readonly Token[],
    private readonly findType: (name: string) => CType | undefined,
  ) {}

  whole(): Expression {
    const expression = this.assignment();
    if (this.position < this.tokens.length) throw this.misplaced('an operator');
    return expression;
  }

  private get next(): string {
    return this.tokens.at(this.position)?.text ?? '';
  }

  private take(...choices: string[]): string | undefined {
    return choices.includes(this.next) ? this.tokens[this.position++].text : undefined;
  }

  private expect(text: string): void {
    if (!this.take(text)) throw this.misplaced(`"${text}"`);
  }

  private name(): string {
    if (!this.tokens.at(this.position)?.isName) throw this.misplaced('a name');
    return this.tokens[this.position++].text;
  }

  private misplaced(wanted: string): InputError {
    return new InputError(
      this.next === ''
        ? `The expression ends where ${wanted} should be.`
        : `"${this.next}" stands where ${wanted} should be.`,
    );
  }

  private assignment(): Expression {
    const left = this.binary(0);
    if (this.take('?')) {
      const yes = this.assignment();
      this.expect(':');
      return { kind: 'choice', condition: left, yes, no: this.assignment() };
    }
    const operator = ASSIGNMENT.exec(this.next)?.[1];
    if (operator === undefined) return left;
    this.position++;
    return { kind: 'assignment', operator, left, right: this.assignment() };
  }

  private binary(level: number): Expression {
    if (level === BINARY.length) return this.unary();
    let left = this.binary(level + 1);
    for (let operator = this.take(...BINARY[level]); operator; operator = this.take(...BINARY[level]))
      left = { kind: 'binary', operator, left, right: this.binary(level + 1) };
    return left;
  }

  private unary(): Expression {
    if (++this.depth > DEEPEST) throw new InputError(`An expression may be nested at most ${DEEPEST} deep.`);
    const expression = this.prefixed();
    this.depth--;
    return expression;
  }

  private prefixed(): Expression {
    const operator = this.take('-', '+', '!', '~', '*', '&', '++', '--', 'sizeof');
    if (operator === '++' || operator === '--')
      return { kind: 'assignment', operator: operator[0], left: this.unary(), right: ONE };
    const type = !operator || operator === 'sizeof' ? this.typeInBrackets() : undefined;
    if (type) return operator ? { kind: 'sizeOfType', type } : { kind: 'cast', type, of: this.unary() };
    return operator ? { kind: 'unary', operator, of: this.unary() } : this.suffixed(this.primary());
  }

  private suffixed(of: Expression): Expression {
    const operator = this.take('.', '->', '[', '(', '++', '--');
    if (!operator) return of;
    if (operator === '(') throw new InputError("Functions cannot be called: that would change the firmware's run.");
    if (operator === '.' || operator === '->') return this.suffixed({ kind: 'member', of, name: this.name() });
    if (operator !== '[')
      return this.suffixed({ kind: 'assignment', operator: operator[0], left: of, right: ONE, givesOld: true });
    const right = this.assignment();
    this.expect(']');
    return this.suffixed({ kind: 'binary', operator: '[]', left: of, right });
  }

  private primary(): Expression {
    const token = this.tokens.at(this.position);
    if (token?.isName) return { kind: 'name', name: this.name() };
    if (token?.literal) {
      this.position++;
      return { kind: 'literal', value: token.literal };
    }
    if (!this.take('(')) throw this.misplaced('a value');
    const inner = this.assignment();
    this.expect(')');
    return inner;
  }

  /** Takes nothing unless a type follows. */
  private typeInBrackets(): CType | undefined {
    const { text = '', isName = false } = this.tokens.at(this.position + 1) ?? {};
    if (
      this.next !== '(' ||
      !isName ||
      !([...TYPE_WORDS, ...QUALIFIERS, ...TAGS].includes(text) || this.findType(text))
    )
      return undefined;
    this.position++;
    const base = this.baseType();
    const type = this.declarator()(base);
    this.expect(')');
    return type;
  }

  private baseType(): CType {
    const words: string[] = [];
    for (let word = this.take(...TYPE_WORDS, ...QUALIFIERS); word; word = this.take(...TYPE_WORDS, ...QUALIFIERS))
      if (TYPE_WORDS.includes(word)) words.push(word);
    const size = words.filter((word) => !['signed', 'unsigned', 'int'].includes(word)).join(' ') || 'int';
    const sign = words.includes('unsigned')
      ? 'unsigned '
      : words.includes('signed') && size === 'char'
        ? 'signed '
        : '';
    const name = words.length > 0 ? sign + size : [this.take(...TAGS), this.name()].filter(Boolean).join(' ');
    const type = words.length > 0 ? (BASIC_TYPES as Partial<Record<string, CType>>)[name] : this.findType(name);
    if (!type) throw new InputError(`The program has no type "${name}".`);
    return type;
  }

  /** Such as `*`, `[4]` or `(*)[4]`. Gives what makes the whole type of the one before it. */
  private declarator(): (type: CType) => CType {
    while (this.take(...QUALIFIERS));
    if (this.take('*')) {
      const rest = this.declarator();
      return (type) => rest(pointerTo(type));
    }
    const inner = this.take('(') ? this.declarator() : undefined;
    if (inner) this.expect(')');
    const counts: number[] = [];
    while (this.take('[')) {
      const count = this.tokens.at(this.position)?.literal;
      if (!count) throw this.misplaced('a number');
      counts.push(Number(toScalar(count)));
      this.position++;
      this.expect(']');
    }
    const withCounts = (type: CType): CType =>
      counts.reduceRight<CType>((element, count) => ({ kind: 'array', element, count }), type);
    return inner ? (type): CType => inner(withCounts(type)) : withCounts;
  }
}
