import { InputError } from '../core/errors';
import { Listeners } from '../core/listeners';
import type { Persistent } from '../core/snapshot';

/** The folder that the user has opened to firmware. Each call throws an `InputError` if it fails. */
export interface HostFolder {
  open(name: string, how: { writes: boolean; creates: boolean; truncates: boolean; mustBeNew: boolean }): void;
  sizeOf(name: string): number;
  read(name: string, position: number, length: number): Uint8Array;
  write(name: string, position: number, bytes: Uint8Array): void;
}

/** As newlib numbers them. */
const enum Flag {
  ReadOnly = 0,
  WriteOnly = 1,
  Access = 3,
  Append = 0x8,
  Create = 0x200,
  Truncate = 0x400,
  Exclusive = 0x800,
}

interface OpenFile {
  readonly name: string;
  readonly flags: number;
  position: number;
}

/** After the standard streams. */
export const FIRST_FILE = 3;
const MOST_OPEN_FILES = 32;
const LARGEST_FILE = 1 << 30;

/** The files that firmware has open. Names and positions are the machine's state, and what the files hold is not. */
export class HostFiles implements Persistent<(OpenFile | null)[]> {
  folder?: HostFolder;
  /** The folder has been used, which no replay could repeat. */
  readonly used = new Listeners();
  private files: (OpenFile | null)[] = [];

  open(name: string, flags: number): number {
    const free = [...this.files, null].indexOf(null);
    if (free >= MOST_OPEN_FILES) throw new InputError(`${MOST_OPEN_FILES} files are open already.`);
    const has = (flag: Flag): boolean => (flags & flag) !== 0;
    const writes = has(Flag.Access);
    this.useFolder().open(name, {
      writes,
      creates: has(Flag.Create),
      truncates: writes && has(Flag.Truncate),
      mustBeNew: has(Flag.Exclusive),
    });
    this.files[free] = { name, flags, position: 0 };
    return FIRST_FILE + free;
  }

  close(descriptor: number): void {
    this.fileOf(descriptor);
    this.files[descriptor - FIRST_FILE] = null;
  }

  closeAll(): void {
    this.files = [];
  }

  read(descriptor: number, length: number): Uint8Array {
    const file = this.fileOf(descriptor);
    if ((file.flags & Flag.Access) === Flag.WriteOnly) throw new InputError('The file is open only for writing.');
    const bytes = this.useFolder().read(file.name, file.position, length);
    file.position += bytes.length;
    return bytes;
  }

  write(descriptor: number, bytes: Uint8Array): void {
    const file = this.fileOf(descriptor);
    if ((file.flags & Flag.Access) === Flag.ReadOnly) throw new InputError('The file is open only for reading.');
    const folder = this.useFolder();
    const start = file.flags & Flag.Append ? folder.sizeOf(file.name) : file.position;
    const end = checkPosition(start + bytes.length);
    folder.write(file.name, start, bytes);
    file.position = end;
  }

  /** From the start, the present position or the end, as `origin` is 0, 1 or 2. */
  seek(descriptor: number, offset: number, origin: number): number {
    const file = this.fileOf(descriptor);
    if (origin > 2) throw new InputError(`There is no origin ${origin} to seek from.`);
    const from = origin === 2 ? this.useFolder().sizeOf(file.name) : origin * file.position;
    return (file.position = checkPosition(from + offset));
  }

  save(): (OpenFile | null)[] {
    return this.files;
  }

  load(files: (OpenFile | null)[]): void {
    this.files = files;
  }

  private fileOf(descriptor: number): OpenFile {
    const file = descriptor >= FIRST_FILE && this.files.at(descriptor - FIRST_FILE);
    if (!file) throw new InputError(`No file is open as number ${descriptor | 0}.`);
    return file;
  }

  private useFolder(): HostFolder {
    if (!this.folder)
      throw new InputError('Firmware reaches no files until hostFolder (--host-folder) names a folder.');
    this.used.emit();
    return this.folder;
  }
}

function checkPosition(position: number): number {
  if (position >= 0 && position <= LARGEST_FILE) return position;
  throw new InputError(`A position in a file is from 0 up to 1 GB, not ${position}.`);
}
