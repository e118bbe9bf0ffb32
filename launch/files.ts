import { randomUUID } from 'node:crypto';
import {
  accessSync,
  constants,
  existsSync,
  readdirSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
  type Stats,
} from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { InputError } from '../emulator/core/errors';
import { LARGEST_IMAGE } from '../firmware/read-firmware';
import { decodeText } from '../firmware/text';

const CAUSES: Partial<Record<string, string>> = {
  ENOENT: 'The file does not exist.',
  ENOTDIR: 'The file does not exist.',
  EACCES: 'There is no permission to use the file.',
  EEXIST: 'The file exists already.',
};

/** Does something with a file, and puts the file's name before whatever goes wrong. */
export function about<Result>(path: string, action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    if (error instanceof InputError) {
      throw new InputError(`${path}${/^(line|section|segment) /.test(error.message) ? '' : ':'} ${error.message}`);
    }
    const { code, syscall, message } = error as NodeJS.ErrnoException;
    if (code === 'ERR_INVALID_ARG_VALUE' && path.includes('\0'))
      throw new InputError('A path cannot hold a NUL character.');
    if (code !== undefined && syscall !== undefined) throw new InputError(`${path}: ${CAUSES[code] ?? message}`);
    throw error;
  }
}

/** In megabytes. docs/files.md lists them. */
const LARGEST = {
  'an image': LARGEST_IMAGE >> 20,
  'a source': 16,
  'a board': 1,
  artwork: 4,
  'an EEPROM dump': 1,
  'a DBC file': 16,
  'a CAN log': 128,
  'a scenario file': 1,
  'a flash file': 64,
  'a snapshot': 256,
};

export type FileKind = keyof typeof LARGEST;

function requireOrdinary(stats: Stats): void {
  if (!stats.isFile())
    throw new InputError(stats.isDirectory() ? 'This is a folder, not a file.' : 'This is not an ordinary file.');
}

/** A file that is too large for its kind is refused before it is read. */
export function readFile(path: string, kind: FileKind): Uint8Array {
  const stats = statSync(path);
  requireOrdinary(stats);
  if (stats.size > LARGEST[kind] << 20)
    throw new InputError(`The file has ${stats.size} bytes, and the limit for ${kind} is ${LARGEST[kind]} MB.`);
  return readFileSync(path);
}

export const readText = (path: string, kind: FileKind): string => decodeText(readFile(path, kind));

/** The path of what has a name in a folder, in any letter case, as on Windows. */
export function findIn(folder: string, name: string): string | undefined {
  try {
    const names = readdirSync(folder);
    const found = names.includes(name) ? name : names.find((other) => other.toLowerCase() === name.toLowerCase());
    return found && join(folder, found);
  } catch {
    return undefined;
  }
}

/** A link stays, and what it leads to is replaced. */
const behindLinks = (path: string): string => (existsSync(path) ? realpathSync(path) : path);

/** Refuses, before there is anything to lose, a place where `replaceFile` would fail. */
export function checkReplaceable(path: string): void {
  const folder = dirname(behindLinks(path));
  if (existsSync(path)) requireOrdinary(statSync(path));
  if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory()) throw new InputError('Its folder does not exist.');
  try {
    accessSync(folder, constants.W_OK);
  } catch {
    throw new InputError('There is no permission to write in its folder.');
  }
}

/** Writes beside the file and then renames, so that a crash leaves either the old contents or the new. */
export function replaceFile(path: string, contents: string | Uint8Array): void {
  const target = behindLinks(path);
  const temporary = `${target}.${randomUUID()}.tmp`;
  try {
    writeFileSync(temporary, contents, {
      flush: true,
      flag: 'wx',
      mode: statSync(target, { throwIfNoEntry: false })?.mode,
    });
    renameSync(temporary, target);
  } finally {
    rmSync(temporary, { force: true });
  }
}

export function saveFile(path: string, contents: string | Uint8Array): void {
  about(path, () => {
    checkReplaceable(path);
    replaceFile(path, contents);
  });
}

/** Refuses, before a run, an output that cannot be written, or that is by whatever name an input or another output. */
export function checkOutputs(outputs: readonly (string | undefined)[], inputs: readonly (string | undefined)[]): void {
  const identityOf = (path: string): string => {
    const stats = about(path, () => statSync(path, { throwIfNoEntry: false, bigint: true }));
    return stats?.isFile() ? `${stats.dev} ${stats.ino}` : resolve(path);
  };
  const taken = new Set(inputs.filter((input) => input !== undefined).map(identityOf));
  for (const output of outputs.filter((each) => each !== undefined)) {
    if (taken.has(identityOf(output)))
      throw new InputError(`${output} is named twice, and would be overwritten. Write into another file.`);
    taken.add(identityOf(output));
    if (!existsSync(output) || statSync(output).isDirectory()) about(output, () => checkReplaceable(output));
  }
}
