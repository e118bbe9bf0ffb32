// From what the user named, in launch.json or on the command line, to a rig with its firmware loaded.
import { dirname } from 'node:path';
import type { Board } from '../emulator/board/board';
import { defaultBoard, withAllGauges } from '../emulator/board/default-board';
import { findDevice } from '../emulator/devices/devices';
import type { RigDescription } from '../emulator/rig/description';
import { Rig } from '../emulator/rig/rig';
import type { Firmware } from '../firmware/image';
import { Probes } from '../instruments/analyser/probes';
import type { CanDatabase } from '../messages/can';
import { parseBoardFile, type BoardFile } from './board/board-file';
import { openDatabase } from './can-files';
import { about, readFile } from './files';
import { FlashFile } from './flash-file';
import { openHostFolder } from './host-folder';
import { installProgram, readProgram, type Installed, type ProgramOptions } from './program';
import { loadSnapshotFile } from './snapshot-file';

export interface LaunchOptions extends ProgramOptions {
  readonly board?: string;
  readonly flashFile?: string;
  /** A snapshot file to go on from. */
  readonly snapshot?: string;
  readonly semihosting?: boolean;
  /** Where host calls find files. It switches them on. */
  readonly hostFolder?: string;
  readonly hardwareWatchdog?: boolean;
  readonly engine?: string;
}

export interface LaunchedMcu extends Installed {
  readonly board: Board;
}

export interface Launched {
  readonly options: LaunchOptions;
  readonly rig: Rig;
  /** The first runs the program that was named. */
  readonly mcus: readonly LaunchedMcu[];
  /** That of the first MCU. Whoever ends the run has to save it. */
  readonly flashFile?: FlashFile;
  /** By bus. */
  readonly databases: readonly (CanDatabase | undefined)[];
  /** What the board file wants recorded. */
  readonly probes: readonly string[];
}

export const filesNamedBy = ({ program, sources = [], symbols, board, flashFile, snapshot }: LaunchOptions): string[] =>
  [program, ...sources, symbols, board, flashFile, snapshot].filter((path) => path !== undefined);

export function launch(given: LaunchOptions): Launched {
  const folder = given.hostFolder === undefined ? undefined : openHostFolder(given.hostFolder);
  const options = { ...given, semihosting: given.semihosting ?? (folder && true) };
  const launched = { ...powerOn(options), options };
  for (const { chip } of launched.rig.boards) chip.host.files.folder = folder;
  if (options.snapshot !== undefined) loadSnapshotFile(options.snapshot, launched);
  return launched;
}

function powerOn(options: LaunchOptions): Omit<Launched, 'options'> {
  const firmware = readProgram(options);
  const builtFor = partOf(firmware);
  const boardFile = openBoardFile(options, builtFor);
  const rig = new Rig(describeRig({ ...options, device: options.device ?? builtFor }, boardFile));
  const board = rig.board();
  const flashFile = options.flashFile === undefined ? undefined : new FlashFile(options.flashFile, board.chip);
  const first = { board, ...installProgram(board.chip, options, firmware, () => flashFile?.layOverImage()) };
  if (flashFile) rig.jumped.add(() => flashFile.reconsider());
  if (firmware.device !== undefined && builtFor === undefined)
    board.chip.diagnostics.note(
      'part',
      `The image is for the ${firmware.device}, which is not modelled. It runs on an ${board.chip.device.name}.`,
    );
  if (!boardFile) return { rig, mcus: [first], flashFile, databases: [], probes: [] };

  const { others, ...rest } = about(options.board ?? '', () => equip(rig, boardFile));
  return { rig, mcus: [first, ...others], flashFile, ...rest };
}

/** The part that an image names, if it is one of ours. */
function partOf({ device }: Firmware): string | undefined {
  try {
    return device && findDevice(device).name;
  } catch {
    return undefined;
  }
}

function openBoardFile({ board: path, device: name }: LaunchOptions, builtFor?: string): BoardFile | undefined {
  const device = name === undefined ? undefined : findDevice(name);
  if (path === undefined) return undefined;
  return about(path, () => parseBoardFile(readFile(path, 'a board'), dirname(path), device, builtFor));
}

function describeRig(
  { device: name, semihosting, hardwareWatchdog, engine }: LaunchOptions,
  file?: BoardFile,
): RigDescription {
  const device = findDevice(name);
  const rig = file?.rig ?? { mcus: [{ name: 'main', device, board: defaultBoard(device) }] };
  const [first, ...others] = rig.mcus;
  const board = first.board && withAllGauges(first.board, first.device);
  return {
    ...rig,
    mcus: [
      { ...first, board, semihosting, hardwareWatchdog, engine },
      ...others.map((mcu) => ({ ...mcu, semihosting, engine })),
    ],
  };
}

/** Opens and finds the rest of what a board file names. */
function equip(
  rig: Rig,
  { written, place, notes }: BoardFile,
): Pick<Launched, 'databases' | 'probes'> & { others: LaunchedMcu[] } {
  const note = (text: string): void => rig.board().chip.diagnostics.note(text, text);
  notes.forEach(note);
  const others = written.mcus.map((mcu, index) => {
    const [board, at] = [rig.board(index + 1), place.at('mcus', index, 'program')];
    return {
      board,
      ...at.blame(() =>
        installProgram(board.chip, {
          ...mcu,
          program: at.pathOf(mcu.program),
          symbols: mcu.symbols && at.pathOf(mcu.symbols),
        }),
      ),
    };
  });
  const databases = written.can.map(({ dbc }, index) => {
    const at = place.at('can', index, 'dbc');
    return dbc === undefined ? undefined : at.blame(() => openDatabase(at.pathOf(dbc), note));
  });
  const known = written.probes.length > 0 ? new Probes(rig) : undefined;
  const probes = written.probes.map((name, index) =>
    place.at('probes', index).blame(() => known?.get(name).name ?? name),
  );
  return { others, databases, probes };
}
