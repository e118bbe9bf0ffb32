import * as z from 'zod/mini';
import { makeFrame } from '../../emulator/can/frame';
import { INJECTED_ERRORS } from '../../emulator/can/transfer';
import { InputError } from '../../emulator/core/errors';
import type { Input } from '../../emulator/rig/inputs';
import { between } from '../../launch/documents/schema-terms';

/** In seconds. */
const LONGEST_PERIOD = 86_400;
const LARGEST_SETTING = 1e9;

const count = z.int().check(z.gte(0));
const onBoard = { mcu: z.optional(count) };
const onBus = { kind: z.literal('can'), bus: count };
const frame = z.partial(
  z.object({ id: z.number(), extended: z.boolean(), remote: z.boolean(), dlc: z.number(), data: z.array(z.number()) }),
);

const schema = z.union([
  z.object({
    kind: z.literal('pin'),
    pin: z.string(),
    drive: z.union([z.null(), z.boolean(), z.number()]),
    ...onBoard,
  }),
  z.object({ kind: z.literal('control'), part: count, value: between(-LARGEST_SETTING, LARGEST_SETTING), ...onBoard }),
  z.object({ kind: z.literal('serial'), channel: count, bytes: z.array(z.int()), ...onBoard }),
  z.object({ action: z.literal('send'), frame, ...onBus }),
  z.object({ action: z.literal('repeat'), frame, period: z.number(), ...onBus }),
  z.object({ action: z.literal('stop'), id: count, extended: z.boolean(), ...onBus }),
  z.object({ action: z.literal('acknowledge'), on: z.boolean(), ...onBus }),
  z.object({ action: z.literal('inject'), error: z.enum(INJECTED_ERRORS), frames: count, ...onBus }),
]);

/** Checks an input that has come from a client. */
export function readInput(written: unknown): Input {
  const { data: input } = schema.safeParse(written);
  if (!input) throw new InputError(`This is no input for the board: ${JSON.stringify(written).slice(0, 200)}.`);
  if ('period' in input && !(input.period >= 0 && input.period <= LONGEST_PERIOD))
    throw new InputError('A period is from 0 up to a day.');
  return 'frame' in input ? { ...input, frame: makeFrame(input.frame) } : input;
}
