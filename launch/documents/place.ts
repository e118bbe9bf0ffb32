import { resolve } from 'node:path';
import type * as z from 'zod/mini';
import { InputError } from '../../emulator/core/errors';
import { parseNumber } from '../../messages/numbers';
import { about, readFile, type FileKind } from '../files';
import { complain } from './schema-terms';

/** Far more than any format has, and far less than a parser's stack. */
export const DEEPEST = 50;
export const TOO_DEEP = `lists and objects may be nested at most ${DEEPEST} deep.`;

/** A file of nested lists and objects that people write. */
export interface Document {
  readonly value: unknown;
  /** Undefined for what is not there. */
  lineOf(path: readonly PropertyKey[]): number | undefined;
}

export const faultAt = (line: number, message: string): InputError => new InputError(`line ${line}: ${message}`);

/** A value in a document, which knows its line. */
export class Place {
  constructor(
    private readonly document: Document,
    /** What the names of other files are relative to. */
    private readonly folder: string,
    private readonly path: readonly PropertyKey[] = [],
  ) {}

  get value(): unknown {
    const within = (value: unknown, key: PropertyKey): unknown =>
      typeof value === 'object' && value !== null && Object.hasOwn(value, key) ? Reflect.get(value, key) : undefined;
    return this.path.reduce(within, this.document.value);
  }

  /** Of something that is missing, that of what should hold it. */
  get line(): number {
    const { document, folder, path } = this;
    return document.lineOf(path) ?? (path.length > 0 ? new Place(document, folder, path.slice(0, -1)).line : 1);
  }

  at(...keys: PropertyKey[]): Place {
    return new Place(this.document, this.folder, [...this.path, ...keys]);
  }

  fault(message: string): InputError {
    return faultAt(this.line, message);
  }

  /** Gives this line to whatever is found wrong. */
  blame<Result>(action: () => Result): Result {
    try {
      return action();
    } catch (error) {
      throw error instanceof InputError ? this.fault(error.message) : error;
    }
  }

  /** `what` names the value as a whole, as in "the board". */
  check<Schema extends z.ZodMiniType>(schema: Schema, what: string): z.output<Schema> {
    const result = schema.safeParse(this.value, { error: complain });
    if (result.success) return result.data;

    // A misspelt key also makes the right one seem to be missing.
    const { issues } = result.error;
    const issue = issues.find(({ code }) => code === 'unrecognized_keys') ?? issues[0];
    const path = issue.code === 'unrecognized_keys' ? [...issue.path, issue.keys[0]] : issue.path;
    const key = path.findLast((step) => typeof step === 'string')?.slice(0, 80);
    const subject = key === undefined ? what : `${typeof path.at(-1) === 'number' ? 'an entry of ' : ''}"${key}"`;
    throw this.at(...path).fault(`${subject} ${issue.message}`);
  }

  /** A later format may hold anything, so this comes before all other checks. */
  refuseVersionAbove(newest: number, what: string): void {
    const place = this.at('version');
    const version = typeof place.value === 'object' ? NaN : Number(place.value);
    if (version > newest)
      throw place.fault(`this ${what} has format ${version}, but this release reads up to ${newest}. Update mb91460.`);
  }

  number(written: string | number, min: number, max: number, what: string): number {
    const value = parseNumber(String(written));
    if (value !== undefined && value >= min && value <= max) return value;
    throw this.fault(`"${written}" is not ${what}.`);
  }

  /** The file that is named here. A path may have been written on Windows. */
  pathOf(written: string): string {
    return resolve(this.folder, written.replaceAll('\\', '/'));
  }

  read<Result>(written: string, kind: FileKind, parse: (bytes: Uint8Array) => Result): Result {
    const path = this.pathOf(written);
    return this.blame(() => about(path, () => parse(readFile(path, kind))));
  }
}
