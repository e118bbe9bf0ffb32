// The CAN buses, wires and serial lines of a board file.
import type { CanBusDescription, McuDescription, NetDescription } from '../../emulator/rig/description';
import { suggest } from '../../messages/suggestions';
import type { Place } from '../documents/place';
import { checkChannel, findPin } from './pins';
import type { WrittenBoard } from './schema';

type Mcus = readonly McuDescription[];

/** Splits `engine.CAN0`. What has no MCU's name before it is on the first. */
function splitName(written: string, place: Place, mcus: Mcus): { mcu: number; name: string } {
  const dot = written.indexOf('.');
  if (dot < 0 || /^P\d\d?\.\d$/i.test(written)) return { mcu: 0, name: written };
  const prefix = written.slice(0, dot).trim();
  const mcu = mcus.findIndex(({ name }) => name.toLowerCase() === prefix.toLowerCase());
  if (mcu < 0)
    throw place.fault(
      `there is no MCU called "${prefix}". ${suggest(
        prefix,
        mcus.map(({ name }) => name),
      )}`,
    );
  return { mcu, name: written.slice(dot + 1) };
}

function findChannel(
  written: string,
  what: 'CAN' | 'USART',
  place: Place,
  mcus: Mcus,
): { mcu: number; channel: number } {
  const { mcu, name } = splitName(written, place, mcus);
  const { device } = mcus[mcu];
  const digits = new RegExp(`^${what} ?(\\d+)$`, 'i').exec(name.trim())?.[1];
  if (digits === undefined)
    throw place.fault(
      `"${written}" is not a channel. Write it like "${what}0" or "${mcus.at(-1)?.name ?? ''}.${what}0".`,
    );
  checkChannel(what, Number(digits), device.channels[what === 'CAN' ? 'canController' : 'usart'], place, device);
  return { mcu, channel: Number(digits) };
}

export function readCanBuses({ can }: WrittenBoard, place: Place, mcus: Mcus): CanBusDescription[] {
  const busOf = new Map<string, string>();
  return can.map(({ name, bitRate, acknowledge, channels: written }, index) => {
    const at = place.at('can', index);
    if (can.findIndex((other) => other.name.toLowerCase() === name.toLowerCase()) < index)
      throw at.fault(`there is a bus called "${name}" already. Give this one another name.`);
    const channels = written.map((text, position) => {
      const found = findChannel(text, 'CAN', at.at('channels', position), mcus);
      const key = `${found.mcu} ${found.channel}`;
      if (busOf.has(key))
        throw at
          .at('channels', position)
          .fault(`${text} is on "${busOf.get(key) ?? ''}" already. A channel can be on one bus.`);
      busOf.set(key, name);
      return found;
    });
    return { name, bitRate, acknowledge, channels };
  });
}

export function readNets({ wires, serialLines }: WrittenBoard, place: Place, mcus: Mcus): NetDescription[] {
  const pinAt = (mcu: number, name: string, at: Place): NetDescription[number] => ({
    mcu,
    pin: findPin(name, at, mcus[mcu].device),
  });
  const plain = wires.map((ends, index) =>
    ends.map((written, position) => {
      const at = place.at('wires', index, position);
      const { mcu, name } = splitName(written, at, mcus);
      return pinAt(mcu, name, at);
    }),
  );
  const crossed = serialLines.flatMap((written, index) => {
    const at = place.at('serialLines', index);
    const ends = written.map((text, position) => findChannel(text, 'USART', at.at(position), mcus));
    return [ends, ends.toReversed()].map(([from, to]) => [
      pinAt(from.mcu, `SOT${from.channel}`, at),
      pinAt(to.mcu, `SIN${to.channel}`, at),
    ]);
  });
  return [...plain, ...crossed].reduce<NetDescription[]>(addNet, []);
}

/** Wires that share a pin are one net. */
function addNet(nets: NetDescription[], wire: NetDescription): NetDescription[] {
  const keyOf = ({ mcu, pin }: NetDescription[number]): string => `${mcu} ${pin}`;
  const keys = new Set(wire.map(keyOf));
  const touched = nets.filter((net) => net.some((end) => keys.has(keyOf(end))));
  const joined = new Map([...touched.flat(), ...wire].map((end) => [keyOf(end), end]));
  return [...nets.filter((net) => !touched.includes(net)), [...joined.values()]];
}
