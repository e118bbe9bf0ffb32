// What decides whether a breakpoint that is reached also stops: its condition, its hit count and its log message.
import { InputError } from '../../emulator/core/errors';
import { isTrue } from '../../inspector/values/arithmetic';
import type { Evaluator } from '../../inspector/values/evaluate';
import { formatValue, splitRadix } from '../../inspector/values/format';
import type { Expression } from '../../inspector/values/parser';

export interface Conditions {
  readonly condition?: string;
  readonly hitCondition?: string;
  readonly logMessage?: string;
}

const PLACEHOLDER = /\{([^{}]+)\}/g;

const HIT_TESTS: Record<string, (hits: number, count: number) => boolean> = {
  '==': (hits, count) => hits === count,
  '>=': (hits, count) => hits >= count,
  '>': (hits, count) => hits > count,
  '<=': (hits, count) => hits <= count,
  '<': (hits, count) => hits < count,
  '%': (hits, count) => hits % count === 0,
};

/** The conditions of one breakpoint, as they read at one of its sites. */
export class Verdict {
  private readonly condition?: Expression;
  private readonly hitTest?: (hits: number) => boolean;

  /** Refuses what could never be evaluated there. */
  constructor(
    private readonly written: Conditions,
    there: () => Evaluator,
  ) {
    const { condition = '', hitCondition = '' } = written;
    if (condition.trim() !== '') there().check((this.condition = there().parse(condition)));
    if (hitCondition.trim() === '') return;
    const [, operator, count] = /^(==?|[<>]=?|%|)\s*(\d+)$/.exec(hitCondition.trim()) ?? [];
    if (!count) throw new InputError('A hit count is written like 5, >= 5 or % 5.');
    this.hitTest = (hits): boolean => HIT_TESTS[operator in HIT_TESTS ? operator : '=='](hits, Number(count));
  }

  get onlyLogs(): boolean {
    return Boolean(this.written.logMessage);
  }

  holds(here: () => Evaluator): boolean {
    return !this.condition || isTrue(here().evaluate(this.condition));
  }

  suits(hits: number): boolean {
    return this.hitTest?.(hits) ?? true;
  }

  /** With each `{expression}` replaced by its value. */
  message(here: () => Evaluator): string {
    return (this.written.logMessage ?? '').replace(PLACEHOLDER, (_, text: string) => {
      const { expression, radix } = splitRadix(text);
      try {
        return formatValue(here().environment.target, here().evaluate(expression), radix);
      } catch (error) {
        if (error instanceof InputError) return `<${error.message}>`;
        throw error;
      }
    });
  }
}
