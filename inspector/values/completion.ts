import { InputError } from '../../emulator/core/errors';
import type { Evaluator } from './evaluate';

const MOST_COMPLETIONS = 300;

/** What the name that a text ends with could become, and how much of it has been typed. */
export function complete(evaluator: Evaluator, text: string): { names: string[]; typed: number; areMembers: boolean } {
  let start = text.length;
  while (start > 0 && /[\w$]/.test(text[start - 1])) start--;
  const [before, prefix] = [text.slice(0, start).trimEnd(), text.slice(start).toLowerCase()];
  const operator = ['.', '->'].find((each) => before.endsWith(each));
  const all = operator
    ? memberNames(evaluator, operandAtEnd(before.slice(0, -operator.length)))
    : evaluator.environment.names;
  const names = all.filter((name) => name.toLowerCase().startsWith(prefix)).slice(0, MOST_COMPLETIONS);
  return { names, typed: prefix.length, areMembers: operator !== undefined };
}

/** Of `a + (b)[1]->c` that is `(b)[1]->c`. */
function operandAtEnd(text: string): string {
  let [start, depth] = [text.length, 0];
  for (; start > 0; start--) {
    const character = text[start - 1];
    depth += Number(')]'.includes(character)) - Number('(['.includes(character));
    if (depth === 0 && text.endsWith('->', start)) start--;
    else if (depth < 0 || (depth === 0 && !/[\w$.([]/.test(character))) break;
  }
  return text.slice(start);
}

function memberNames(evaluator: Evaluator, operand: string): string[] {
  try {
    return evaluator.membersBehind(evaluator.evaluate(operand)).map(([name]) => name);
  } catch (error) {
    if (error instanceof InputError) return [];
    throw error;
  }
}
