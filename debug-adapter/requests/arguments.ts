// What the arguments of requests have to be. A name means the same in every request that has it.
import * as z from 'zod/mini';
import { InputError } from '../../emulator/core/errors';
import { complain } from '../../launch/documents/schema-terms';

const [text, whole, number, flag] = [z.string(), z.int(), z.number(), z.boolean()];
const count = whole.check(z.gte(0));
const every = <Schema>(schema: Schema, names: string): Record<string, Schema> =>
  Object.fromEntries(names.split(/\s+/).map((name) => [name, schema]));

/** Of the names that it knows, each may be left out. */
const someOf = (shape: Record<string, z.ZodMiniType>): z.ZodMiniType => z.partial(z.looseObject(shape));

const withConditions = (shape: Record<string, z.ZodMiniType>): z.ZodMiniType =>
  z.array(z.looseObject({ ...every(z.optional(text), 'condition hitCondition logMessage'), ...shape }));

const COMMON = someOf({
  ...every(text, 'expression name text memoryReference register field path filter'),
  ...every(count, 'threadId frameId variablesReference start count startFrame levels instructionCount mcu bus'),
  ...every(whole, 'offset instructionOffset column columns bytes direction'),
  ...every(number, 'span from time before'),
  ...every(z.array(text), 'filters names expressions'),
  ...every(flag, 'allowPartial asAddress'),
  lines: z.array(count),
  cursors: z.array(z.nullable(number)),
  source: someOf({ path: text }),
  arguments: z.looseObject({}),
  filterOptions: withConditions({ filterId: text }),
});

const needing = (names: string, shape: Record<string, z.ZodMiniType> = {}): z.ZodMiniType =>
  z.looseObject({
    ...every(z.union([text, number, z.array(z.unknown())], { error: () => 'is missing.' }), names),
    ...shape,
  });

const REQUIRED = new Map(
  Object.entries({
    setBreakpoints: z.looseObject({
      source: z.looseObject({}),
      breakpoints: z.optional(withConditions({ line: count })),
    }),
    setFunctionBreakpoints: z.looseObject({ breakpoints: withConditions({ name: text }) }),
    setInstructionBreakpoints: z.looseObject({
      breakpoints: withConditions({ instructionReference: text, offset: z.optional(whole) }),
    }),
    setDataBreakpoints: z.looseObject({
      breakpoints: withConditions({ dataId: text, accessType: z.optional(z.enum(['read', 'write', 'readWrite'])) }),
    }),
    dataBreakpointInfo: needing('name'),
    variables: needing('variablesReference'),
    setVariable: needing('variablesReference name', { value: text }),
    setExpression: needing('expression', { value: text }),
    evaluate: needing('expression'),
    completions: needing('text column'),
    readMemory: needing('memoryReference count'),
    writeMemory: needing('memoryReference', { data: text }),
    disassemble: needing('memoryReference instructionCount'),
    'mb91460/writeRegister': needing('register', { value: number }),
    'mb91460/liveWatch': needing('expressions span'),
    'mb91460/liveAssign': needing('expression', { value: text }),
    'mb91460/chooseProbes': needing('names'),
    'mb91460/analyser': needing('span columns'),
    'mb91460/findEdge': needing('time direction'),
    'mb91460/openDbc': needing('bus path'),
    ...every(needing('bus'), 'mb91460/canMessages mb91460/recordCan mb91460/replayCan'),
    ...every(needing('path'), 'mb91460/saveSnapshot mb91460/loadSnapshot mb91460/exportVcd'),
  }),
);

/** These check their own, in which names have other meanings. */
const SELF_CHECKING = new Set(['initialize', 'launch', 'attach', 'mb91460/input']);

/** Some clients write null for what they leave out. */
function withoutNulls(value: unknown, depth = 0): unknown {
  if (typeof value !== 'object' || value === null || depth > 2) return value;
  if (Array.isArray(value)) return value.map((item) => withoutNulls(item, depth + 1));
  const given = Object.entries(value).filter(([, item]) => item !== null);
  return Object.fromEntries(given.map(([name, item]) => [name, withoutNulls(item, depth + 1)]));
}

export function checkArguments(command: string, written: unknown): unknown {
  const args = SELF_CHECKING.has(command) ? (written ?? {}) : withoutNulls(written ?? {});
  for (const schema of SELF_CHECKING.has(command) ? [z.looseObject({})] : [COMMON, REQUIRED.get(command)]) {
    const issue = schema?.safeParse(args, { error: complain }).error?.issues[0];
    if (issue)
      throw new InputError(`In the request "${command}", "${issue.path.join('.') || 'arguments'}" ${issue.message}`);
  }
  return args;
}
