// The board file's format. The editor's JSON Schema is generated from this.
import * as z from 'zod/mini';
import { DEVICES } from '../../emulator/devices/devices';
import { MOST_EXTERNAL_BYTES } from '../../emulator/peripherals/memory/external-memory';
import {
  between,
  completed,
  described,
  file,
  list,
  object,
  oneOf,
  text,
  whole,
  wholeOrHex,
} from '../documents/schema-terms';
import { partSchema } from './part-schema';

export const BOARD_FILE_VERSION = 1;
const MOST_PARTS = 500;
const MOST_OTHER_MCUS = 7;

const memory = object({
  chipSelect: whole(0, 7),
  kind: oneOf('sram', 'rom', 'sdram'),
  kilobytes: whole(1, MOST_EXTERNAL_BYTES / 1024),
  address: described('Where the image has what it holds at power-on, such as "0x1000000".', z.optional(wholeOrHex)),
});

const mcuName = z.string().check(z.regex(/^[\p{L}\w-]{1,32}$/u, 'must be one word of letters, digits, _ and -.'));

/** What every MCU has. */
const surroundings = {
  device: z.optional(
    completed('The part. For the first MCU, that of a launch configuration wins.', Object.keys(DEVICES)),
  ),
  crystals: z.optional(
    object({
      main: described('In hertz.', z._default(whole(1_000_000, 20_000_000), 4_000_000)),
      sub: described('In hertz, or 0 if there is none.', z._default(whole(0, 200_000), 32_768)),
    }),
  ),
  supply: described('In volts. 5 by default.', z.optional(between(3, 5.5))),
  parts: described('What is wired to the pins.', z._default(list(partSchema, 0, MOST_PARTS), [])),
  memories: described('What is behind the chip selects. Without this, each has RAM.', z.optional(z.array(memory))),
};

const otherMcu = object({
  name: described('What the call stack, the buses and the wires call it.', mcuName),
  program: described('Its firmware image.', file),
  symbols: described('A Softune map, or another image, that has its symbols.', z.optional(file)),
  entry: described('An address or a symbol to start at.', z.optional(wholeOrHex)),
  loadAddress: described('Where the first byte of a raw dump goes.', z.optional(wholeOrHex)),
  hardwareWatchdog: z.optional(z.boolean()),
  ...surroundings,
});

const canBus = object({
  name: text.check(z.minLength(1)),
  channels: described('Such as "CAN0", and "engine.CAN4" for that of another MCU.', list(text, 1, 48)),
  bitRate: described(
    'Of the rest of the bus. By default it follows the first channel.',
    z.optional(between(1000, 1_000_000)),
  ),
  acknowledge: described('Whether the rest of the bus acknowledges frames.', z._default(z.boolean(), true)),
  dbc: described('A DBC file that names its messages and signals.', z.optional(file)),
});

export const boardSchema = object({
  $schema: z.optional(z.string()),
  version: described(
    "The version of this file's format.",
    z.literal(BOARD_FILE_VERSION, { error: () => `must be ${BOARD_FILE_VERSION}.` }),
  ),
  name: described("The board's title.", z.optional(text)),
  mcu: described('What to call the MCU that runs the launched program.', z._default(mcuName, 'main')),
  ...surroundings,
  mcus: described('Other MCUs, each with its own image and parts.', z._default(list(otherMcu, 0, MOST_OTHER_MCUS), [])),
  can: described('CAN buses. A channel that is on none has one to itself.', z._default(list(canBus, 0, 48), [])),
  wires: described(
    'Each is a list of pins, such as ["P16_0", "engine.P24_0"].',
    z._default(list(list(text, 2, 16), 0, MOST_PARTS), []),
  ),
  serialLines: described(
    'Each joins two USARTs crosswise, such as ["USART5", "engine.USART4"].',
    z._default(list(list(text, 2, 2), 0, 64), []),
  ),
  probes: described(
    'What the logic analyser records from the start, such as "P16_0".',
    z._default(list(text, 0, 32), []),
  ),
});

export type WrittenBoard = z.output<typeof boardSchema>;
export type WrittenMcu = Pick<WrittenBoard, keyof typeof surroundings>;

export const boardJsonSchema = (): object => ({
  ...z.toJSONSchema(boardSchema, { io: 'input', target: 'draft-7', reused: 'ref' }),
  allowComments: true,
  allowTrailingCommas: true,
});
