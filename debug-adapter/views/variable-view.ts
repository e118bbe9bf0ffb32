// Values as the rows of the protocol's variable trees.
import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import { InputError } from '../../emulator/core/errors';
import { nameOfType, plain } from '../../firmware/c-types';
import type { Evaluator } from '../../inspector/values/evaluate';
import { formatValue, type Radix } from '../../inspector/values/format';
import { addressOf, elementOf, membersOf, namedMembersOf, toScalar, type Value } from '../../inspector/values/value';
import { referenceTo } from '../client';

/** A row of a tree. One without a value is a mere folder, or says something else. */
export interface Row {
  readonly name: string;
  /** An expression for it. */
  readonly path?: string;
  readonly value?: Value;
  /** Follows the value, or stands in for it. */
  readonly note?: () => string;
  readonly address?: number;
  readonly children?: () => Row[];
}

export interface Context {
  readonly mcu: number;
  readonly evaluator: Evaluator;
  readonly radix?: Radix;
}

interface Container extends Context {
  readonly rows: (start: number, count: number) => Row[];
}

/** Of an array, for a client that does not ask for pages. */
const MOST_ROWS = 10_000;
/** References are never used twice, so that an old one finds nothing. */
let nextReference = 1;

/** The rows that the client has been offered to unfold. They hold until the next stop. */
export class VariableView {
  private readonly containers = new Map<number, Container>();

  clear(): void {
    this.containers.clear();
  }

  offer(context: Context, rows: Container['rows']): number {
    this.containers.set(nextReference, { ...context, rows });
    return nextReference++;
  }

  list(reference: number, start = 0, count = 0, radix?: Radix): Dap.Variable[] {
    const container = this.containers.get(reference);
    const context = container && { ...container, radix: container.radix ?? radix };
    return context
      ? container.rows(start, Math.min(count || MOST_ROWS, MOST_ROWS)).map((row) => this.describe(context, row))
      : [];
  }

  find(reference: number, name: string): { context: Context; row: Row } {
    const context = this.containers.get(reference);
    const index = Number(/^\[(\d+)\]$/.exec(name)?.[1] ?? 0);
    const row = context?.rows(index, name.startsWith('[') ? 1 : Infinity).find((candidate) => candidate.name === name);
    if (!context || !row) throw new InputError(`${name} is no longer in sight.`);
    return { context, row };
  }

  describe(context: Context, row: Row): Dap.Variable {
    const { mcu, evaluator, radix } = context;
    const { name, path, value, note, children } = row;
    const type = value && plain(value.type);
    const rows = children ? pageOf(children) : value && partsOf(evaluator, value, path ?? name);
    const address = row.address ?? (value && pointedAt(value));
    return {
      name,
      evaluateName: path,
      value: [value && formatValue(evaluator.environment.target, value, radix), note?.()].filter(Boolean).join('  '),
      type: value && nameOfType(value.type),
      variablesReference: rows ? this.offer(context, rows) : 0,
      indexedVariables: type?.kind === 'array' ? type.count : undefined,
      memoryReference: address === undefined ? undefined : referenceTo(mcu, address),
      presentationHint: value ? undefined : { attributes: ['readOnly'] },
    };
  }
}

export const pageOf =
  (rows: () => Row[]) =>
  (start: number, count: number): Row[] =>
    rows().slice(start, start + count);

function orNothing<Result>(read: () => Result): Result | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** Where to look at its bytes: what a pointer or a CPU register points at, and otherwise the thing itself. */
function pointedAt(value: Value): number | undefined {
  const { kind } = plain(value.type);
  const pointed = (): number | undefined => orNothing(() => Number(toScalar(value)) >>> 0);
  return kind === 'pointer' ? pointed() : (addressOf(value) ?? (kind === 'integer' ? pointed() : undefined));
}

function partsOf(evaluator: Evaluator, value: Value, path: string): Container['rows'] | undefined {
  const type = plain(value.type);
  const operand = /^[\w$]+(\[\d+\]|(\.|->)\w+)*$/.test(path) ? path : `(${path})`;
  const membersIn = (whole: Value, operator: string): Container['rows'] =>
    pageOf(() =>
      namedMembersOf(whole).map(([name, member]) => ({ name, value: member, path: operand + operator + name })),
    );

  if (type.kind === 'array' && type.count) {
    const { element, count: length } = type;
    return (start, count) =>
      Array.from({ length: Math.max(0, Math.min(count, length - start)) }, (_, offset) => {
        const name = `[${start + offset}]`;
        return { name, path: operand + name, value: elementOf(value, element, start + offset) };
      });
  }
  if (membersOf(type).length > 0) return membersIn(value, '.');
  if (type.kind !== 'pointer' || plain(type.target).kind === 'function') return undefined;
  const target = orNothing(() => (toScalar(value) === 0n ? undefined : evaluator.dereference(value)));
  if (!target) return undefined;
  return plain(target.type).kind === 'record'
    ? membersIn(target, '->')
    : pageOf(() => [{ name: `*${operand}`, path: `*${operand}`, value: target }]);
}
