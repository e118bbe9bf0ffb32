// Reads and writes CAN logs, in either format.
import { InputError } from '../../emulator/core/errors';
import type { Unsubscribe } from '../../emulator/core/listeners';
import type { CanNetwork } from '../../emulator/rig/can-network';
import type { Rig } from '../../emulator/rig/rig';
import { decodeText, filledLines } from '../../firmware/text';
import { asc, looksLikeAsc } from './asc';
import { candump, looksLikeCandump } from './candump';
import type { LogFormat, LoggedFrame } from './log-format';
import { traceEntryOf } from './trace';

const MOST_FRAMES = 1_000_000;
/** In characters, and in lines. */
const [LONGEST_LINE, LONGEST_HEADER] = [2000, 1000];
/** In seconds: a year. */
const LONGEST_LOG = 365 * 86_400;

export interface CanLog {
  readonly format: LogFormat;
  /** In order of time, which counts from the first. */
  readonly frames: readonly LoggedFrame[];
  readonly channels: readonly string[];
  readonly notes: readonly string[];
}

/** The first line that either format has tells which it is. */
function formatOf(text: string): LogFormat {
  let looked = 0;
  for (const [whole] of filledLines(text)) {
    const line = whole.slice(0, LONGEST_LINE);
    if (looksLikeCandump(line)) return candump;
    if (looksLikeAsc(line)) return asc;
    if (++looked === LONGEST_HEADER) break;
  }
  throw new InputError('This is neither a candump log nor a Vector ASC file.');
}

export function parseCanLog(bytes: Uint8Array): CanLog {
  const text = decodeText(bytes);
  const format = formatOf(text);

  const read = format.reader();
  const frames: LoggedFrame[] = [];
  const skipped = new Map<string, number>();
  for (const [line, number] of filledLines(text)) {
    try {
      const found = read(line.slice(0, LONGEST_LINE));
      if (typeof found === 'string') skipped.set(found, (skipped.get(found) ?? 0) + 1);
      else if (found && frames.push(found) > MOST_FRAMES)
        throw new InputError(`a log may have at most ${MOST_FRAMES} frames.`);
    } catch (error) {
      throw error instanceof InputError ? new InputError(`line ${number}: ${error.message}`) : error;
    }
  }
  if (frames.length === 0) throw new InputError('The log holds no frame that the chip could receive.');

  const start = frames.sort((a, b) => a.time - b.time)[0].time;
  if (!(frames[frames.length - 1].time - start <= LONGEST_LOG))
    throw new InputError('The times in the log span more than a year.');
  return {
    format,
    // Seconds since 1970 are exact to less than a microsecond.
    frames: frames.map((logged) => ({ ...logged, time: Math.round((logged.time - start) * 1e6) / 1e6 })),
    channels: [...new Set(frames.map(({ channel }) => channel))],
    notes: [...skipped].map(([what, count]) => `${count} ${what}${count === 1 ? ' is' : 's are'} not replayed.`),
  };
}

/** The bus that each of a log's channels is for: the one that would be logged under that name, or the first. */
export function busesFor({ format, channels }: CanLog, networks: readonly CanNetwork[]): Map<string, number> {
  const names = networks.map(({ name }, index) => format.channelOf(name, index));
  if (names.length === 0) throw new InputError('The machine has no CAN bus.');
  return new Map(
    channels.map((channel) => {
      const bus = names.indexOf(channel.toLowerCase());
      if (bus >= 0 || channels.length === 1) return [channel, Math.max(0, bus)];
      throw new InputError(
        `No bus answers to the log's channel "${channel}". The buses are logged as ${names.join(', ')}.`,
      );
    }),
  );
}

/** Writes each frame on some buses as it ends, in ASC if the file's name asks for that. Returns what ends the log. */
export function recordCanLog(
  fileName: string,
  rig: Rig,
  networks: readonly CanNetwork[],
  write: (text: string) => void,
): Unsubscribe {
  const format = /\.asc$/i.test(fileName) ? asc : candump;
  write(format.header(new Date()));
  const subscriptions = networks.map(({ name, bus, tester }, index) => {
    const channel = format.channelOf(name, index);
    let loggedUntil = -1;
    return rig.observe(bus.finished, (transfer) => {
      const { time, frame, fault, sender } = traceEntryOf(bus, transfer);
      // A stretch of time that is run through twice is logged once.
      if (time <= loggedUntil) return;
      loggedUntil = time;
      write(format.line(time, channel, fault === null ? frame : undefined, sender === tester.name));
    });
  });
  return () => {
    for (const unsubscribe of subscriptions) unsubscribe();
    write(format.footer);
  };
}
