// What the schemas of board files and scenarios are written in. Each term knows how to complain.
import * as z from 'zod/mini';
import { range } from '../../emulator/core/format';
import { PIN_FUNCTIONS, pinName } from '../../emulator/core/pin-functions';
import { suggest } from '../../messages/suggestions';

export const described = <Schema extends z.ZodMiniType>(description: string, schema: Schema): Schema =>
  schema.check(z.describe(description));

export const object = <Shape extends z.core.$ZodLooseShape>(shape: Shape): z.ZodMiniObject<Shape, z.core.$strict> =>
  z.strictObject(shape, {
    error: (issue) =>
      issue.code === 'unrecognized_keys'
        ? `is not a known key. ${suggest(issue.keys[0], Object.keys(shape))}`
        : undefined,
  });

export const oneOf = <const Choices extends readonly string[]>(
  ...choices: Choices
): z.ZodMiniEnum<z.core.util.ToEnum<Choices[number]>> =>
  z.enum(choices, { error: ({ input }) => notAmong(input, choices) });

export function notAmong(input: unknown, choices: readonly string[]): string {
  const complaint = input === undefined ? 'is missing' : `cannot be ${quote(input)}`;
  return `${complaint}. ${suggest(typeof input === 'string' ? input : '', choices)}`;
}

export const quote = (value: unknown): string => JSON.stringify(value).slice(0, 80);

export const between = (min: number, max: number): z.ZodMiniNumber<number> => z.number().check(z.gte(min), z.lte(max));
export const whole = (min: number, max: number): z.ZodMiniNumberFormat => z.int().check(z.gte(min), z.lte(max));

export const list = <Item extends z.ZodMiniType>(item: Item, least: number, most: number): z.ZodMiniArray<Item> =>
  z.array(item).check(z.minLength(least), z.maxLength(most));

export const text = z.string().check(z.maxLength(80));
export const file = z.string().check(z.minLength(1), z.maxLength(1000));

/** JSON has no hexadecimal. */
export const wholeOrHex = z.union([z.int(), text], {
  error: () => 'must be a whole number, or a text such as "0x50".',
});

/** The editor completes a text from its examples. */
export const completed = (description: string, examples: readonly string[]): z.ZodMiniString<string> =>
  text.check(z.meta({ description, examples }));

export const pin = completed('A port pin such as P16_0, or a signal on one such as AN0.', [
  ...PIN_FUNCTIONS.flatMap((_, port) => range(8).map((bit) => pinName(port, bit))),
  ...new Set(PIN_FUNCTIONS.flat(2).filter((signal) => signal !== undefined)),
]);

const TYPES: Partial<Record<string, string>> = {
  string: 'a text in quotes',
  number: 'a number',
  int: 'a whole number',
  boolean: 'true or false',
  array: 'a list in [ ]',
  object: 'an object in { }',
  record: 'an object in { }',
};

/** What is wrong with a value, as the rest of a sentence that begins with its key. */
export function complain(issue: z.core.$ZodRawIssue): string {
  const { input } = issue;
  if (issue.code === 'invalid_type') {
    const expected = TYPES[issue.expected] ?? issue.expected;
    return input === undefined ? `is missing. It takes ${expected}.` : `must be ${expected}, not ${quote(input)}.`;
  }
  if (issue.code !== 'too_big' && issue.code !== 'too_small') return `cannot be ${quote(input ?? null)}.`;
  const bound = issue.code === 'too_big' ? `at most ${issue.maximum}` : `at least ${issue.minimum}`;
  if (typeof input === 'number') return `must be ${bound}, not ${input}.`;
  return `must have ${bound} ${Array.isArray(input) ? `entries, not ${input.length}` : 'characters'}.`;
}
