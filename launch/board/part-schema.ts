import * as z from 'zod/mini';
import {
  between,
  described,
  file,
  list,
  notAmong,
  object,
  oneOf,
  pin,
  text,
  whole,
  wholeOrHex,
} from '../documents/schema-terms';

const label = described('Shown beside the part.', text);
const colours = oneOf('red', 'amber', 'green', 'blue');
const levels = oneOf('high', 'low');
const level = (description: string, usual: 'high' | 'low'): z.ZodMiniDefault<typeof levels> =>
  described(description, z._default(levels, usual));
const usart = described('The channel of the USART.', whole(0, 15));

const cell = described('A cell such as "SEG12/COM3".', text);
const firstSegment = described(
  'Take the cells in order from this SEG line on: COM0 to COM3 of each line.',
  z.optional(whole(0, 39)),
);

const lcdElement = object({
  kind: described(
    'A digit has 7 segments and a point, and a character 14 and a point.',
    oneOf('digit', 'character', 'bar', 'icon'),
  ),
  cells: described(
    'Its cells in order, with null for one that is not wired.',
    z.optional(list(z.nullable(cell), 1, 160)),
  ),
  firstSegment,
  count: described(
    'With firstSegment: how many digits or characters, or how many steps of a bar.',
    z._default(whole(1, 160), 1),
  ),
  text: described('What an icon shows.', z.optional(text)),
  row: described('From the top.', z._default(whole(1, 16), 1)),
});

const eeprom = {
  bytes: described('Its size, a power of two.', whole(128, 1 << 18)),
  pageSize: described('What one write can fill. By default, as is usual for its size.', z.optional(whole(1, 256))),
  image: described('A raw dump that it holds at power-on. The file is never written.', z.optional(file)),
};

const linFrame = object({
  id: described('0 to 63.', wholeOrHex),
  data: described('The bytes with which the node answers this header.', z.optional(list(wholeOrHex, 1, 8))),
  everyMs: described('The node is the master, and sends this header so often.', z.optional(between(1, 3_600_000))),
});

const part = <const Type extends string, Shape extends z.core.$ZodLooseShape>(
  type: Type,
  summary: string,
  shape: Shape,
): z.ZodMiniObject<{ type: z.ZodMiniLiteral<Type>; label: typeof label } & Shape, z.core.$strict> =>
  described(summary, object({ type: described(summary, z.literal(type)), label, ...shape }));

const PARTS = [
  part('led', 'A lamp.', {
    pin,
    colour: z._default(colours, 'green'),
    active: level('The level that lights it.', 'high'),
  }),
  part('button', 'A push button, with its resistor.', { pin, active: level('The level while it is pressed.', 'low') }),
  part('switch', 'A switch, with its resistor.', {
    pin,
    active: level('The level while it is on.', 'low'),
    on: described('At power-on.', z._default(z.boolean(), false)),
  }),
  part('potentiometer', 'A voltage between ground and the supply.', {
    pin,
    position: described('At power-on: 0 is ground, and 1 the supply.', z._default(between(0, 1), 0.5)),
  }),
  part('encoder', 'A rotary encoder. Turned clockwise, a falls before b.', { a: pin, b: pin }),
  part('pulseSource', 'A square wave, as from a speed sensor.', {
    pin,
    hertz: described('At power-on.', z._default(between(0, 1e6), 0)),
    maxHertz: described('The end of its slider. By default 1000, or twice its hertz.', z.optional(between(0.01, 2e6))),
    duty: described('The share of each period that is high.', z._default(between(0.001, 0.999), 0.5)),
  }),
  part('buzzer', 'Sounds at the frequency on its pin.', {
    pin,
    hertz: described(
      'For one that sounds by itself while its pin is high: its pitch.',
      z.optional(between(20, 20_000)),
    ),
  }),
  part('sevenSegment', 'LED digits.', {
    segments: described('The pins of a to g, and perhaps of the point.', list(pin, 7, 8)),
    active: level('The level that lights a segment.', 'high'),
    digits: described(
      'If it is multiplexed: the pin that selects each digit, left to right.',
      z._default(list(pin, 0, 16), []),
    ),
    digitActive: level('The level that selects a digit.', 'low'),
    colour: z._default(colours, 'red'),
  }),
  part('gauge', 'A needle that is turned by the coils of a stepper channel.', {
    stepper: described('The channel of the stepper motor controller.', whole(0, 5)),
    scale: z.optional(
      object({
        min: z._default(between(-1e9, 1e9), 0),
        max: between(-1e9, 1e9),
        unit: z._default(z.string().check(z.maxLength(20)), ''),
        sweep: described('Degrees from min to max.', z._default(between(10, 360), 270)),
      }),
    ),
    gearRatio: described('Turns of the field for one turn of the needle.', z.optional(between(0.1, 10_000))),
    reversed: described('Whether the needle turns against the field.', z.optional(z.boolean())),
    endStop: described('The needle can go from 0 to this many degrees.', z.optional(between(10, 360))),
    startAngle: described('Where the needle lies at power-on, in degrees.', z.optional(between(0, 360))),
  }),
  part('lcd', 'A glass on the COM and SEG lines.', {
    digits: described('Seven-segment digits, each on two SEG lines from firstSegment on.', z.optional(whole(1, 20))),
    firstSegment,
    elements: described('Digits, characters, bars and icons, left to right.', z.optional(list(lcdElement, 0, 160))),
    artwork: described(
      'An SVG file. An element whose id is like SEG12_COM3 shows while that cell does.',
      z.optional(file),
    ),
    cells: described(
      'The cell of each element of the artwork that has some other id.',
      z.optional(z.record(z.string(), cell)),
    ),
  }),
  part('i2cEeprom', 'An EEPROM of the 24 series.', {
    sda: pin,
    scl: pin,
    address: described('Its 7-bit address.', z._default(wholeOrHex, '0x50')),
    ...eeprom,
  }),
  part('spiEeprom', 'An EEPROM of the 25 series. si is its input, and so its output.', {
    cs: pin,
    sck: pin,
    si: pin,
    so: pin,
    ...eeprom,
  }),
  part('linNode', 'A LIN transceiver on a USART, and a node on its bus.', {
    usart,
    baudRate: z._default(between(1000, 115_200), 19_200),
    checksum: z._default(oneOf('classic', 'enhanced'), 'enhanced'),
    frames: z._default(list(linFrame, 0, 64), []),
  }),
  part('serialPort', 'Joins a USART to a TCP port on 127.0.0.1.', {
    usart,
    port: described('With 0, any free port.', whole(0, 65_535)),
  }),
] as const;

const TYPES = PARTS.map(({ shape }) => shape.type.def.values[0]);

export const partSchema = z.discriminatedUnion('type', PARTS, {
  error: ({ code, input }) =>
    code === 'invalid_union' ? notAmong((input as { type?: unknown }).type, TYPES) : undefined,
});

export type WrittenPart = z.output<typeof partSchema>;
export type WrittenLcd = Extract<WrittenPart, { type: 'lcd' }>;
