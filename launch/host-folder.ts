import {
  closeSync,
  constants,
  fstatSync,
  lstatSync,
  openSync,
  readSync,
  realpathSync,
  statSync,
  writeSync,
} from 'node:fs';
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import type { HostFolder } from '../emulator/chip/host-files';
import { InputError } from '../emulator/core/errors';
import { decodeText } from '../firmware/text';
import { about } from './files';

const { O_CREAT, O_EXCL, O_NOFOLLOW, O_RDONLY, O_TRUNC, O_WRONLY } = constants;

/** Windows takes these for devices, in any folder, and a colon for a drive or a stream. */
const NOT_A_FILE = /[:\p{Cc}]|(^|\/)(con|prn|aux|nul|com\d|lpt\d) *(\.|$)/iu;

/** Gives firmware the ordinary files inside one folder, and nothing else. No file stays open between two calls. */
export function openHostFolder(path: string): HostFolder {
  const root = about(path, () => {
    if (!statSync(path, { throwIfNoEntry: false })?.isDirectory())
      throw new InputError('The folder for host calls does not exist.');
    return realpathSync(path);
  });

  function withFile<Result>(bytes: string, flags: number, action: (descriptor: number) => Result): Result {
    const name = decodeText(Buffer.from(bytes, 'latin1'));
    return about(JSON.stringify(name), () => {
      const descriptor = openSync(confine(root, name.replaceAll('\\', '/')), flags | O_NOFOLLOW);
      try {
        return action(descriptor);
      } finally {
        closeSync(descriptor);
      }
    });
  }

  return {
    open(name, { writes, creates, truncates, mustBeNew }) {
      const making = creates ? O_CREAT | (mustBeNew ? O_EXCL : 0) : 0;
      withFile(name, (writes ? O_WRONLY : O_RDONLY) | (truncates ? O_TRUNC : 0) | making, () => undefined);
    },
    sizeOf: (name) => withFile(name, O_RDONLY, (descriptor) => fstatSync(descriptor).size),
    read: (name, position, length) =>
      withFile(name, O_RDONLY, (descriptor) => {
        const bytes = new Uint8Array(length);
        return bytes.subarray(0, readSync(descriptor, bytes, 0, length, position));
      }),
    write: (name, position, bytes) =>
      withFile(name, O_WRONLY, (descriptor) => {
        for (let done = 0; done < bytes.length;)
          done += writeSync(descriptor, bytes, done, bytes.length - done, position + done);
      }),
  };
}

/** The real path of an ordinary file inside the root, which need not exist yet. */
function confine(root: string, name: string): string {
  const requireInside = (path: string): string => {
    const way = relative(root, path);
    if (isAbsolute(name) || isAbsolute(way) || way.split(sep)[0] === '..')
      throw new InputError('This lies outside the folder for host calls.');
    return path;
  };
  if (NOT_A_FILE.test(name)) throw new InputError('This is not the name of an ordinary file.');
  const written = requireInside(resolve(root, name));
  if (written === root) throw new InputError('This is not the name of an ordinary file.');
  const path = join(requireInside(realpathSync(dirname(written))), basename(written));
  if (lstatSync(path, { throwIfNoEntry: false })?.isFile() === false)
    throw new InputError('This is a link, a folder or a device, not an ordinary file.');
  return path;
}
