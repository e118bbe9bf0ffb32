import type { BoardDescription } from '../../emulator/board/description';
import type { ExternalMemoryDescription } from '../../emulator/core/device';
import { DEVICES, findDevice, type Part } from '../../emulator/devices/devices';
import type { McuDescription, RigDescription } from '../../emulator/rig/description';
import { decodeText } from '../../firmware/text';
import { suggest } from '../../messages/suggestions';
import { parseJson } from '../documents/json';
import { Place } from '../documents/place';
import { readCanBuses, readNets } from './connections';
import { readParts } from './parts';
import { BOARD_FILE_VERSION, boardSchema, type WrittenBoard, type WrittenMcu } from './schema';

export interface BoardFile {
  readonly rig: RigDescription;
  /** As the file has it, with its defaults filled in. */
  readonly written: WrittenBoard;
  /** For finding fault with it later. */
  readonly place: Place;
  /** What the user should hear, although the board can be used. */
  readonly notes: readonly string[];
}

/** Reads a board file, and the artwork and dumps that it names. `device` wins over the file's, and that over `builtFor`. */
export function parseBoardFile(bytes: Uint8Array, folder: string, device?: Part, builtFor?: string): BoardFile {
  const place = new Place(parseJson(decodeText(bytes)), folder);
  place.refuseVersionAbove(BOARD_FILE_VERSION, 'board');
  const written = place.check(boardSchema, 'the board');
  const notes: string[] = [];

  const first = readMcu({ ...written, device: written.device ?? builtFor }, place, notes, device);
  const mcus: McuDescription[] = [
    { ...first, name: written.mcu, board: { ...first.board, name: written.name ?? first.device.name } },
  ];
  written.mcus.forEach(({ name, hardwareWatchdog, ...mcu }, index) => {
    const at = place.at('mcus', index);
    if (mcus.some((other) => other.name.toLowerCase() === name.toLowerCase()))
      throw at.at('name').fault(`there is an MCU called "${name}" already. Give this one another name.`);
    const other = readMcu(mcu, at, notes);
    mcus.push({ ...other, name, hardwareWatchdog, board: { ...other.board, name } });
  });
  return {
    rig: { mcus, can: readCanBuses(written, place, mcus), nets: readNets(written, place, mcus) },
    written,
    place,
    notes,
  };
}

function readMcu(
  written: WrittenMcu,
  place: Place,
  notes: string[],
  device = deviceOf(written, place),
): { device: Part; board: Omit<BoardDescription, 'name'> } {
  const { crystals, supply } = written;
  const parts = readParts(written.parts, place.at('parts'), device, notes);
  return { device, board: { crystals, supply, parts, memories: readMemories(written, place.at('memories'), device) } };
}

function deviceOf({ device }: WrittenMcu, place: Place): Part {
  try {
    return findDevice(device);
  } catch {
    throw place
      .at('device')
      .fault(`there is no device "${device ?? ''}". ${suggest(device ?? '', Object.keys(DEVICES))}`);
  }
}

function readMemories({ memories = [] }: WrittenMcu, place: Place, device: Part): ExternalMemoryDescription[] {
  return memories.map(({ chipSelect, kind, kilobytes, address }, index) => {
    const at = place.at(index);
    if (!device.channels.externalBus)
      throw at.fault(`the ${device.name} has no external bus. Remove "memories", or choose another device.`);
    if (memories.findIndex((other) => other.chipSelect === chipSelect) < index)
      throw at.fault(`there is a memory on CS${chipSelect} already. Choose another chip select.`);
    const start =
      address === undefined
        ? undefined
        : at.at('address').number(address, 0, 2 ** 32 - 1, 'an address such as "0x1000000"');
    return { chipSelect, kind, size: 1024 * kilobytes, address: start };
  });
}
