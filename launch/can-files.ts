import { basename } from 'node:path';
import type { CanNetwork } from '../emulator/rig/can-network';
import type { Input } from '../emulator/rig/inputs';
import type { Rig } from '../emulator/rig/rig';
import { parseDbc } from '../instruments/can/dbc';
import { busesFor, parseCanLog, recordCanLog, type CanLog } from '../instruments/can/log';
import type { CanDatabase } from '../messages/can';
import { about, readFile } from './files';
import { OutputFile } from './output-file';

/** A file that is wrong throughout would otherwise bury every other message. */
const MOST_NOTES = 10;

export function openDatabase(path: string, note: (text: string) => void): CanDatabase {
  const { messages, notes } = about(path, () => parseDbc(readFile(path, 'a DBC file')));
  for (const text of notes.slice(0, MOST_NOTES)) note(`${basename(path)}: ${text}`);
  return { name: basename(path), messages };
}

export function openCanLog(path: string, note: (text: string) => void): CanLog {
  const log = about(path, () => parseCanLog(readFile(path, 'a CAN log')));
  for (const text of log.notes) note(`${basename(path)}: ${text}`);
  return log;
}

/** What sends the frames of a log, each on the bus that its channel stands for. */
export function replayOf(path: string, { networks }: Rig, note: (text: string) => void): Input[] {
  const log = openCanLog(path, note);
  return [...about(path, () => busesFor(log, networks))].map(([channel, bus]) => ({
    kind: 'can',
    bus,
    action: 'replay',
    frames: log.frames.filter((frame) => frame.channel === channel),
  }));
}

/** Writes a log until it is closed. */
export function startCanLog(
  path: string,
  rig: Rig,
  networks: readonly CanNetwork[],
): Pick<OutputFile, 'path' | 'flush' | 'close'> {
  const file = new OutputFile(path);
  const stop = recordCanLog(path, rig, networks, (text) => file.write(text));
  return {
    path,
    flush: () => file.flush(),
    close() {
      stop();
      file.close();
    },
  };
}
