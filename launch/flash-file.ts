// Keeps what firmware has programmed from one run to the next. docs/flash.md describes the format.
import { existsSync } from 'node:fs';
import * as z from 'zod/mini';
import type { Chip } from '../emulator/chip/chip';
import { crc32 } from '../emulator/core/crc32';
import { InputError } from '../emulator/core/errors';
import { formatAddress, hexDigits } from '../emulator/core/format';
import { FlashAlgorithms } from '../emulator/peripherals/memory/flash-algorithms';
import type { Segment } from '../firmware/image';
import { parseNumber } from '../messages/numbers';
import { parseStored } from './documents/stored';
import { about, checkReplaceable, readText, replaceFile } from './files';

const FORMAT = 'mb91460 flash';
const VERSION = 1;
/** A row holds the bytes of one aligned stretch of this size. */
const ROW = 32;
/** In milliseconds: the longest that a change waits to be saved. */
const SAVE_DELAY = 500;

const schema = z.object({ device: z.string(), image: z.string(), changes: z.record(z.string(), z.string()) });

/** The bytes in which the flash differs from the image. They are laid over the image again, even a rebuilt one. */
export class FlashFile {
  private readonly changes: Segment[] = [];
  private savedImage?: string;
  private image: Segment[] = [];
  private saveTimer?: NodeJS.Timeout;
  private isDirty = false;
  private wasProgrammed = false;

  /** Reads the file, if there is one. One that cannot be used is refused, and so is never overwritten. */
  constructor(
    private readonly path: string,
    private readonly chip: Chip,
  ) {
    about(path, () => {
      if (chip.all(FlashAlgorithms).length === 0) throw new InputError(`The ${chip.device.name} has no flash to keep.`);
      const text = existsSync(path) ? readText(path, 'a flash file') : '';
      if (text.trim() !== '') this.parse(text);
      checkReplaceable(path);
    });
    chip.all(FlashAlgorithms)[0].changed.add(() => {
      this.isDirty = this.wasProgrammed = true;
      this.saveTimer ??= setTimeout(() => this.save(), SAVE_DELAY).unref();
    });
  }

  /** To be called when the image is in memory, before the reset. */
  layOverImage(): void {
    const { memory, diagnostics } = this.chip;
    this.image = this.readFlash();
    const hidden = this.changes.find(({ address, bytes }) =>
      memory.readBytes(address, bytes.length).some((byte, at) => byte !== 0xff && byte !== bytes[at]),
    );
    if (hidden && this.savedImage !== this.imageChecksum) {
      const problem = `was saved with another image, and hides this one's bytes from ${formatAddress(hidden.address)} on`;
      diagnostics.warn('flash file', `${this.path} ${problem}. Delete it to start afresh.`);
    }
    for (const { address, bytes } of this.changes) memory.writeBytes(address, bytes);
  }

  /** To be called after a jump in time, which may have undone some programming. */
  reconsider(): void {
    this.isDirty ||= this.wasProgrammed;
  }

  /** Says whether the file is now up to date. A failure is reported, and leaves the file as it was. */
  save(): boolean {
    clearTimeout(this.saveTimer);
    this.saveTimer = undefined;
    if (!this.isDirty) return true;
    const { device, diagnostics } = this.chip;
    const contents = {
      format: FORMAT,
      version: VERSION,
      device: device.name,
      image: this.imageChecksum,
      changes: this.findChanges(),
    };
    try {
      replaceFile(this.path, `${JSON.stringify(contents, null, 2)}\n`);
      this.isDirty = false;
    } catch (error) {
      diagnostics.fail('flash file', `The flash cannot be saved in ${this.path}: ${(error as Error).message}`);
    }
    return !this.isDirty;
  }

  private get imageChecksum(): string {
    return hexDigits(crc32(Buffer.concat(this.image.map(({ bytes }) => bytes))), 8);
  }

  private readFlash(): Segment[] {
    const { memory } = this.chip;
    return memory.regions
      .filter(({ kind }) => kind === 'flash')
      .map(({ start, size }) => ({ address: start, bytes: memory.readBytes(start, size) }));
  }

  private findChanges(): Record<string, string> {
    const changes: Record<string, string> = {};
    this.readFlash().forEach(({ address, bytes }, region) => {
      const original = this.image[region].bytes;
      for (let start = 0; start < bytes.length; start++) {
        if (bytes[start] === original[start]) continue;
        let end = start + 1;
        while (end % ROW !== 0 && bytes[end] !== original[end]) end++;
        changes[formatAddress(address + start)] = Buffer.from(bytes.subarray(start, end)).toString('hex').toUpperCase();
        start = end - 1;
      }
    });
    return changes;
  }

  private parse(text: string): void {
    const { device, memory } = this.chip;
    if (!text.includes(FORMAT))
      throw new InputError('This is not an mb91460 flash file. Name a new file, and it will be made.');
    const json = parseStored(text, VERSION, 'flash file');
    const { data } = schema.safeParse(json);
    if (!data || json?.version !== VERSION) throw new InputError('This flash file is damaged or cut short.');
    if (data.device !== device.name)
      throw new InputError(`This flash file is of an ${data.device}, but the part is an ${device.name}.`);

    this.savedImage = data.image.toUpperCase();
    for (const [written, digits] of Object.entries(data.changes)) {
      const [address = -1, bytes] = [parseNumber(written), Buffer.from(digits, 'hex')];
      if (2 * bytes.length !== digits.length)
        throw new InputError(`The bytes at ${written} are not pairs of hex digits.`);
      const isInFlash = memory.regions.some(
        ({ kind, start, size }) => kind === 'flash' && address >= start && address + bytes.length <= start + size,
      );
      if (!isInFlash) throw new InputError(`The bytes at ${written} are not in the flash of the ${device.name}.`);
      this.changes.push({ address, bytes });
    }
  }
}
