import { range } from '../../emulator/core/format';
import { PIN_FUNCTIONS, pinName, pinsOfSignal, SECOND_USES } from '../../emulator/core/pin-functions';
import { OWN_PINS } from '../../emulator/core/pins';
import type { Part } from '../../emulator/devices/devices';
import { nearest } from '../../messages/suggestions';
import type { Place } from '../documents/place';

/** The name of a pin, from its own in any letter case, from the manual's `P16.0`, or from that of a signal on it. */
export function findPin(written: string, place: Place, { name: device, channels: { port: ports = [] } }: Part): string {
  const name = written
    .trim()
    .toUpperCase()
    .replace('.', '_')
    .replace(/^P(\d)_/, 'P0$1_');
  const pins = [...ports.flatMap((port) => range(8).map((bit) => pinName(port, bit))), ...OWN_PINS];
  const pin = [name, SECOND_USES.get(name), ...pinsOfSignal(name)].find(
    (candidate) => candidate && pins.includes(candidate),
  );
  if (pin) return pin;

  const signals = ports.flatMap((port) => PIN_FUNCTIONS[port].flat()).filter((signal) => signal !== undefined);
  const lacksPort = /^P\d\d_[0-7]$/.test(name);
  const likely = lacksPort ? undefined : nearest(name, [...pins, ...signals]);
  const advice = likely
    ? `Did you mean "${likely}"?`
    : `Its ports are ${ports.join(', ') || 'none'}, with pins like "P16_0".`;
  throw place.fault(`the ${device} has no pin "${written}". ${advice}`);
}

/** Refuses a channel that a part does not have. */
export function checkChannel(
  what: string,
  channel: number,
  present: readonly number[] = [],
  place: Place,
  device: Part,
): void {
  if (present.includes(channel)) return;
  const advice = present.length > 0 ? `It has ${present.join(', ')}.` : 'Choose another device.';
  throw place.fault(`the ${device.name} has no ${what} ${channel}. ${advice}`);
}
