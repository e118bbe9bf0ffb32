// What a scenario's values are written in. YAML gives each as text; the other types are for the editor's checks.
import * as z from 'zod/mini';
import { fromSeconds, type Time } from '../emulator/core/time';
import type { Place } from '../launch/documents/place';
import { described } from '../launch/documents/schema-terms';
import { parseDuration } from '../launch/duration';
import { parseNumber } from '../messages/numbers';
import { suggest } from '../messages/suggestions';

const LONGEST_TEXT = 10_000;
const LONGEST_WAIT = 30 * 86_400;

const scalar = z.union([z.string().check(z.maxLength(LONGEST_TEXT)), z.number(), z.boolean()], {
  error: ({ input }) => (input === undefined ? 'is missing.' : 'must be one value, not a list or an object.'),
}) as z.ZodMiniType<string>;

/** One value. The editor completes it from the examples. */
export const value = (description: string, ...examples: string[]): z.ZodMiniType<string> =>
  scalar.check(z.meta({ description, ...(examples.length > 0 && { examples }) }));

export type Option = z.ZodMiniOptional<z.ZodMiniType<string>>;
export const option = (description: string, ...examples: string[]): Option =>
  z.optional(value(description, ...examples));

export const textOrBytes = (description: string): z.ZodMiniType<string | string[]> =>
  described(
    description,
    z.union([scalar, z.array(scalar).check(z.maxLength(LONGEST_TEXT))], {
      error: () => 'must be a text, or a list of bytes.',
    }),
  );

export const mcuOption = option(
  "The name of the MCU, where the board has several. By default the first, or the part's own.",
);

const textAt = (place: Place): string => String(place.value).trim();
export const quoted = (text: string): string => JSON.stringify(text.length > 200 ? `${text.slice(0, 200)}…` : text);

/** Reads what is at a place, if anything is. */
export const ifGiven = <Result>(place: Place, read: (place: Place) => Result): Result | undefined =>
  place.value === undefined ? undefined : read(place);

export function readSeconds(place: Place): number {
  const written = textAt(place);
  const seconds = place.blame(() => parseDuration(written));
  if (seconds > 0 && /\d$/.test(written))
    throw place.fault(`${written} needs a unit, such as ${written}ms or ${written}s.`);
  if (seconds > LONGEST_WAIT) throw place.fault('a time may be at most 30 days.');
  return seconds;
}

export const readDuration = (place: Place): Time => fromSeconds(readSeconds(place));

export const readWhole = (place: Place, most: number, what: string): number =>
  place.number(textAt(place), 0, most, what);

export function readChoice<Meaning>(place: Place, choices: Readonly<Record<string, Meaning>>): Meaning {
  const [written, names] = [textAt(place), Object.keys(choices)];
  const name = names.find((each) => each.toLowerCase() === written.toLowerCase());
  if (name === undefined) throw place.fault(`${quoted(written)} does not fit here. ${suggest(written, names)}`);
  return choices[name];
}

export const readFlag = (place: Place): boolean =>
  readChoice(place, { on: true, off: false, true: true, false: false, yes: true, no: false, 1: true, 0: false });

/** What each is worth. The first is that of a bare number. */
export type Units = Readonly<Record<string, number>>;
export const VOLTS: Units = { V: 1, mV: 1e-3 };
export const HERTZ: Units = { Hz: 1, kHz: 1e3, MHz: 1e6 };

/** A number such as `2.5`, `0x1F` or `H'1F`, perhaps with a unit. */
export function parseQuantity(written: string, units: Units): number | undefined {
  const whole = parseNumber(written);
  const [, digits, unit] = /^([-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?)\s*(.*)$/is.exec(written.trim()) ?? [];
  const name = Object.keys(units).find(
    (each) => each === unit || (each.toLowerCase() === unit?.toLowerCase() && !/^m/i.test(each)),
  );
  const number = name !== undefined ? Number(digits) * units[name] : unit === '' ? Number(digits) : whole;
  return Number.isFinite(number) ? number : undefined;
}

export function readQuantity(place: Place, units: Units = {}): number {
  const number = parseQuantity(textAt(place), units);
  if (number !== undefined) return number;
  const names = Object.keys(units).filter(Boolean);
  throw place.fault(
    `${quoted(textAt(place))} is not a number${names.length > 0 ? `, bare or in ${names.join(', ')}` : ''}.`,
  );
}

/** A list of numbers, or a text that `ofText` reads. */
export function readBytes(place: Place, ofText: (text: string) => number[]): number[] {
  const { value: written } = place;
  if (!Array.isArray(written)) return ofText(String(written));
  return written.map((_, index) => readWhole(place.at(index), 0xff, 'a byte'));
}
