// From the parts as a board file has them to what the emulator builds.
import type { PartDescription } from '../../emulator/board/description';
import { blocksOf } from '../../emulator/board/parts/i2c-eeprom';
import { InputError } from '../../emulator/core/errors';
import { hex, range } from '../../emulator/core/format';
import type { Part } from '../../emulator/devices/devices';
import type { Place } from '../documents/place';
import { readLcd } from './lcd';
import type { WrittenPart } from './part-schema';
import { checkChannel, findPin } from './pins';

export function readParts(
  written: readonly WrittenPart[],
  place: Place,
  device: Part,
  notes: string[],
): PartDescription[] {
  const owners = new Map<string, string>();
  return written.map((entry, index) => {
    const part = readPart(entry, place.at(index), device, notes);
    for (const claim of claimsOf(part)) {
      if (owners.has(claim))
        throw place.at(index).fault(`${claim} is taken by "${owners.get(claim) ?? ''}". Give "${part.label}" another.`);
      owners.set(claim, part.label);
    }
    return part;
  });
}

/** What no other part may also have. Any number of them may merely watch a pin. */
function claimsOf(part: PartDescription): string[] {
  switch (part.type) {
    case 'button':
    case 'switch':
    case 'potentiometer':
    case 'pulseSource':
      return [part.pin];
    case 'encoder':
      return [part.a, part.b];
    case 'buzzer':
      return [`the sound on ${part.pin}`];
    case 'sevenSegment':
      return [`the digit on ${part.digits.at(0) ?? part.segments[0]}`];
    case 'gauge':
      return [`stepper ${part.stepper}`];
    case 'i2cEeprom':
      return range(blocksOf(part.bytes)).map((block) => `address ${hex(part.address + block)} on ${part.sda}`);
    case 'spiEeprom':
      return [part.cs];
    case 'linNode':
      return [`USART ${part.usart}`];
    case 'serialPort':
      return [`USART ${part.usart}`, ...(part.port > 0 ? [`TCP port ${part.port}`] : [])];
    case 'led':
    case 'lcd':
      return [];
  }
}

function readPart(part: WrittenPart, place: Place, device: Part, notes: string[]): PartDescription {
  const pin = (written: string, ...key: PropertyKey[]): string => findPin(written, place.at(...key), device);
  const pins = (written: readonly string[], key: string): string[] =>
    written.map((name, index) => pin(name, key, index));
  if ('usart' in part) checkChannel('USART', part.usart, device.channels.usart, place.at('usart'), device);

  switch (part.type) {
    case 'led':
    case 'button':
    case 'switch':
    case 'potentiometer':
    case 'buzzer':
      return { ...part, pin: pin(part.pin, 'pin') };
    case 'pulseSource': {
      const { hertz, maxHertz = Math.max(1000, 2 * hertz) } = part;
      if (hertz > maxHertz) throw place.at('hertz').fault(`"hertz" is above "maxHertz". Make that at least ${hertz}.`);
      return { ...part, maxHertz, pin: pin(part.pin, 'pin') };
    }
    case 'encoder':
      return { ...part, a: pin(part.a, 'a'), b: pin(part.b, 'b') };
    case 'sevenSegment':
      return { ...part, segments: pins(part.segments, 'segments'), digits: pins(part.digits, 'digits') };
    case 'gauge':
      checkChannel('stepper', part.stepper, device.channels.stepperController, place.at('stepper'), device);
      if (part.scale && part.scale.max <= part.scale.min)
        throw place.at('scale', 'max').fault(`"max" must be above the min, ${part.scale.min}.`);
      if ((part.startAngle ?? 0) > (part.endStop ?? 360))
        throw place
          .at('startAngle')
          .fault(`"startAngle" lies beyond the end stop. Make it at most ${part.endStop ?? 360}.`);
      return part;
    case 'lcd':
      if (!device.channels.lcdController)
        throw place.fault(`the ${device.name} has no LCD controller. The MB91V460 has one.`);
      return readLcd(part, place, notes);
    case 'i2cEeprom': {
      const address = place.at('address').number(part.address, 0, 0x7f, 'an address of 7 bits, such as "0x50"');
      return { ...part, ...readEeprom(part, place), address, sda: pin(part.sda, 'sda'), scl: pin(part.scl, 'scl') };
    }
    case 'spiEeprom': {
      const [cs, sck, si, so] = (['cs', 'sck', 'si', 'so'] as const).map((key) => pin(part[key], key));
      return { ...part, ...readEeprom(part, place), cs, sck, si, so };
    }
    case 'linNode': {
      const frames = part.frames.map(({ id, data, everyMs }, index) => {
        const at = place.at('frames', index);
        const bytes = data?.map((byte, position) => at.at('data', position).number(byte, 0, 0xff, 'a byte, 0 to 255'));
        return { id: at.at('id').number(id, 0, 63, 'a LIN identifier, 0 to 63'), data: bytes, everyMs };
      });
      const twice = frames.findIndex(({ id }, index) => frames.findIndex((other) => other.id === id) < index);
      if (twice >= 0) throw place.at('frames', twice).fault('an earlier frame has this identifier. Make the two one.');
      return { ...part, frames };
    }
    case 'serialPort':
      return part;
  }
}

/** The page sizes that the common parts have, by the largest memory that has each. */
const USUAL_PAGES = [
  [256, 8],
  [2048, 16],
  [8192, 32],
  [32_768, 64],
  [65_536, 128],
];

function readEeprom(
  {
    bytes,
    pageSize = USUAL_PAGES.find(([most]) => bytes <= most)?.[1] ?? 256,
    image,
  }: { bytes: number; pageSize?: number; image?: string },
  place: Place,
): { pageSize: number; contents?: Uint8Array } {
  for (const [key, size] of Object.entries({ bytes, pageSize })) {
    const likely = 2 ** Math.round(Math.log2(size));
    if (size !== likely) throw place.at(key).fault(`"${key}" must be a power of two. Did you mean ${likely}?`);
  }
  if (pageSize > bytes) throw place.at('pageSize').fault(`"pageSize" must be at most ${bytes}.`);
  const fitting = (dump: Uint8Array): Uint8Array => {
    if (dump.length <= bytes) return dump;
    throw new InputError(`The dump has ${dump.length} bytes, and the EEPROM ${bytes}. Raise "bytes".`);
  };
  return {
    pageSize,
    contents: image === undefined ? undefined : place.at('image').read(image, 'an EEPROM dump', fitting),
  };
}
