import { Chip } from '../chip/chip';
import { findDevice } from './devices';

interface AssemblyTarget {
  readonly name: string;
  readonly ram: { readonly start: number; readonly end: number };
  addressOfRegister(name: string): number | undefined;
}

/** Every part has this much. */
const COMMON_RAM = { start: 0x2e000, end: 0x32000 };

/** By part. Finding them means building a chip. */
const registersOf = new Map<string, Map<string, number>>();

/** What an assembler needs to know of a part. Without a name, a program is made to fit any. */
export function assemblyTargetOf(name: string | undefined): AssemblyTarget {
  const device = findDevice(name);
  const rams = device.memories.filter(({ kind }) => kind === 'ram');
  const last = rams[rams.length - 1];
  const ram = device.isBareCpu
    ? { start: 0x100000, end: last.size }
    : { start: rams[0].start, end: last.start + last.size };

  const list = (): [string, number][] =>
    new Chip({ device, engine: 'interpreter' }).io.registers.flatMap(({ name: own, address, bytes, placed }) => [
      [own, address],
      ...placed.aliases.map((half, index): [string, number] => [half, address + (index * bytes) / 2]),
    ]);
  return {
    name: device.name,
    ram: name === undefined ? COMMON_RAM : ram,
    addressOfRegister(register) {
      if (!registersOf.has(device.name)) registersOf.set(device.name, new Map(list()));
      return registersOf.get(device.name)?.get(register);
    },
  };
}
