import { InputError } from '../../emulator/core/errors';

/** The files that we write have a few dozen. */
const MOST_LISTS_AND_OBJECTS = 10_000;

/** JSON that this program has written, or undefined if it is damaged. `what` names it, as in "flash file". */
export function parseStored(text: string, newest: number, what: string): { readonly version?: unknown } | undefined {
  if (text.split(/[[{]/, MOST_LISTS_AND_OBJECTS + 1).length > MOST_LISTS_AND_OBJECTS) return undefined;
  let json: { version?: unknown } | null;
  try {
    json = JSON.parse(text) as typeof json;
  } catch {
    return undefined;
  }
  if (typeof json?.version === 'number' && json.version > newest)
    throw new InputError(
      `This ${what} has format ${json.version}, but this release reads up to ${newest}. Update mb91460.`,
    );
  return json ?? undefined;
}
