// A moment of a run, in a file that names the images that it belongs to. docs/running-backwards.md describes it.
import { basename, dirname, relative, resolve, sep } from 'node:path';
import { deflateSync, inflateSync } from 'node:zlib';
import * as z from 'zod/mini';
import { crc32 } from '../emulator/core/crc32';
import { InputError } from '../emulator/core/errors';
import { hexDigits } from '../emulator/core/format';
import { toSeconds } from '../emulator/core/time';
import { parseStored } from './documents/stored';
import { about, readText, saveFile } from './files';
import type { Launched, LaunchOptions } from './launch';

const FORMAT = 'mb91460 snapshot';
const VERSION = 1;
const LARGEST_STATE = 512 << 20;

const [optionalText, optionalFlag] = [z.optional(z.string()), z.optional(z.boolean())];
const optionalAddress = z.optional(z.union([z.string(), z.number()]));
/** What builds the same machine again. Nothing here lets a run write to a file. */
const launchSchema = z.object({
  program: z.string(),
  sources: z.optional(z.array(z.string())),
  board: optionalText,
  symbols: optionalText,
  device: optionalText,
  entry: optionalAddress,
  loadAddress: optionalAddress,
  semihosting: optionalFlag,
  hardwareWatchdog: optionalFlag,
});
const contents = z.object({
  launch: z.optional(launchSchema),
  images: z.array(z.object({ name: z.string(), checksum: z.string() })),
  buses: z.array(z.string()),
  state: z.string(),
});

type Run = Pick<Launched, 'rig' | 'mcus' | 'options'>;
type SavedLaunch = z.output<typeof launchSchema>;

const withPaths = (launch: SavedLaunch, convert: (path: string) => string): SavedLaunch => ({
  ...launch,
  program: convert(launch.program),
  sources: launch.sources?.map(convert),
  board: launch.board && convert(launch.board),
  symbols: launch.symbols && convert(launch.symbols),
});

/** An image is known by what it puts into memory, so that an .abs file and its .mhx are the same. */
const imagesOf = ({ mcus }: Run): z.output<typeof contents>['images'] =>
  mcus.map(({ program, firmware }) => {
    const parts = firmware.segments.flatMap(({ address, bytes }) => [Buffer.from(hexDigits(address, 8)), bytes]);
    return { name: basename(program), checksum: hexDigits(crc32(Buffer.concat(parts)), 8) };
  });

const busesOf = ({ rig }: Run): string[] =>
  rig.networks
    .filter(({ isDeclared }) => isDeclared)
    .map(({ name, members }) => `${name}: ${members.map((member) => member.name).join(', ')}`);

export function saveSnapshotFile(path: string, run: Run): void {
  const state = deflateSync(run.rig.snapshot()).toString('base64');
  const file = {
    format: FORMAT,
    version: VERSION,
    time: toSeconds(run.rig.now),
    launch: withPaths(launchSchema.parse(run.options), (to) => relative(dirname(path), to).replaceAll(sep, '/')),
    images: imagesOf(run),
    buses: busesOf(run),
    state,
  };
  saveFile(path, `${JSON.stringify(file, null, 2)}\n`);
}

/** The options of the run that a snapshot was taken from. */
export function launchOfSnapshot(path: string): LaunchOptions {
  return about(path, () => {
    const { launch } = read(path);
    if (!launch) throw new InputError('This snapshot does not say where its image is. Name that as "program".');
    return withPaths(launch, (written) => resolve(dirname(path), written));
  });
}

/** A file that does not suit the run changes nothing. */
export function loadSnapshotFile(path: string, run: Run): void {
  about(path, () => {
    const { images, buses, state } = read(path);
    imagesOf(run).forEach((image, mcu) => {
      const saved = images.at(mcu) ?? image;
      if (saved.checksum.toUpperCase() === image.checksum) return;
      const other = saved.name === image.name ? `another build of ${saved.name}` : `${saved.name}, not ${image.name}`;
      throw new InputError(
        `This snapshot was taken with ${other}. The checksums are ${saved.checksum} and ${image.checksum}.`,
      );
    });
    run.rig.restore(unpack(state), (snapshots) => {
      const strangers = run.rig.boards.flatMap(({ chip }, mcu) => {
        const saved = snapshots.at(mcu);
        return saved?.device === chip.device.name ? chip.states.strangersIn(saved.states) : [];
      });
      const missing = buses.find((bus) => !busesOf(run).includes(bus)) ?? strangers.at(0);
      if (missing !== undefined)
        throw new InputError(`This snapshot was taken with another board, which had "${missing}".`);
    });
  });
}

function read(path: string): z.output<typeof contents> {
  const text = readText(path, 'a snapshot');
  if (!text.includes(`"${FORMAT}"`)) throw new InputError('This is not an mb91460 snapshot file.');
  const json = parseStored(text, VERSION, 'snapshot');
  if (json?.version !== VERSION) throw new InputError('This snapshot is damaged or cut short.');
  const { data } = contents.safeParse(json);
  if (!data) throw new InputError('This snapshot is damaged: part of it is missing.');
  return data;
}

function unpack(state: string): Uint8Array {
  try {
    return inflateSync(Buffer.from(state, 'base64'), { maxOutputLength: LARGEST_STATE });
  } catch {
    throw new InputError('This snapshot is damaged: its state cannot be unpacked.');
  }
}
