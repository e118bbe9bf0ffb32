// The format of a scenario file. The editor's JSON Schema is generated from this.
import * as z from 'zod/mini';
import { DEVICES } from '../emulator/devices/devices';
import { described, file, list, object } from '../launch/documents/schema-terms';
import { busOption } from './steps/can-bus';
import { STEP_KINDS } from './steps/catalogue';
import { usartOption } from './steps/serial';
import { option, value } from './terms';

export const SCENARIO_FILE_VERSION = 1;
const [MOST_SCENARIOS, MOST_STEPS] = [1000, 20_000];

const path = (description: string): z.ZodMiniOptional<typeof file> => z.optional(described(description, file));

// eslint-disable-next-line @typescript-eslint/explicit-function-return-type -- It would repeat the whole schema.
const schemaWith = (step: z.ZodMiniType) =>
  object({
    version: described(
      "The version of this file's format.",
      z.literal([1, '1'], { error: () => `must be ${SCENARIO_FILE_VERSION}.` }),
    ),
    program: described('The firmware image, or an assembly source.', file),
    sources: z.optional(described('More assembly sources to link with it.', list(file, 0, 1000))),
    board: path('A board file.'),
    symbols: path('A Softune map, or another image, that has the symbols.'),
    snapshot: path('A snapshot file that each scenario goes on from.'),
    hostFolder: path('The folder in which host calls find files.'),
    sourceMap: z.optional(
      described('Maps the start of a source path in the image to a folder here.', z.record(z.string(), file)),
    ),
    device: option('The part.', ...Object.keys(DEVICES)),
    entry: option('An address or a symbol to start at.'),
    loadAddress: option('Where the first byte of a raw dump goes.'),
    semihosting: option('Lets INT #10 call the host.', 'true'),
    hardwareWatchdog: option('Whether the hardware watchdog runs.', 'true', 'false'),
    within: option('The time limit of steps that give none. By default 1s.', '1s'),
    usart: usartOption,
    bus: busOption,
    before: z.optional(described('The steps with which each scenario begins.', list(step, 0, MOST_STEPS))),
    scenarios: described(
      'Each has a machine of its own, from power-on.',
      list(object({ name: value('What it shows.'), steps: list(step, 1, MOST_STEPS) }), 1, MOST_SCENARIOS),
    ),
  });

/** Steps are checked one by one, each as its own kind, which makes for clearer messages. */
export const scenarioFileSchema = schemaWith(z.unknown());

export const scenarioJsonSchema = (): object =>
  z.toJSONSchema(schemaWith(z.union(STEP_KINDS.map(({ schema }) => schema))), {
    io: 'input',
    target: 'draft-7',
    reused: 'ref',
  });
