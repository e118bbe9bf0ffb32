// From what the user has asked to stop at, to places in one MCU.
import { InputError } from '../../emulator/core/errors';
import { formatAddress, range } from '../../emulator/core/format';
import { vectorName } from '../../emulator/core/vectors';
import type { Target } from '../../inspector/target';
import { parseNumber } from '../../messages/numbers';
import { suggest } from '../../messages/suggestions';
import type { Conditions } from './conditions';

export const EXCEPTION_FILTERS = {
  reset: 'Reset',
  watchdog: 'Watchdog',
  undefined: 'Undefined instruction',
  unmapped: 'Unmapped access',
  protection: 'Protection violation',
  interrupt: 'Interrupt',
} as const;

export type ExceptionFilter = keyof typeof EXCEPTION_FILTERS;

export interface DataRequest {
  readonly kind: 'data';
  readonly mcu: number;
  readonly name: string;
  readonly address: number;
  readonly size: number;
  /** Whether `name` means the same anywhere in the program, and so can be looked up again in a new build. */
  readonly isGlobal: boolean;
  readonly access: 'read' | 'write' | 'readWrite';
}

export type BreakpointRequest = Conditions &
  (
    | { readonly kind: 'source'; readonly path: string; readonly line: number }
    | { readonly kind: 'function'; readonly name: string }
    | { readonly kind: 'instruction'; readonly mcu: number; readonly address: number }
    | DataRequest
    /** `sources` names the interrupts to stop at. Without any, it is all of them. */
    | { readonly kind: 'exception'; readonly filter: ExceptionFilter; readonly sources?: string }
  );

/** Of code or data. For an exception they are vectors, or just 0. */
export interface Binding {
  readonly addresses: readonly number[];
  readonly line?: number;
}

/** Says why, if there is no such place. `addressOfName` finds a global. */
export function locate(target: Target, request: BreakpointRequest, addressOfName: (name: string) => number): Binding {
  switch (request.kind) {
    case 'source':
      return locateLine(target, request.path, request.line);
    case 'function':
      return locateFunction(target, request.name.trim());
    case 'instruction':
      return locateAddress(target, request.address);
    case 'data':
      return { addresses: [request.isGlobal ? addressOfName(request.name) : request.address] };
    case 'exception':
      return { addresses: request.filter === 'interrupt' ? vectorsNamed(request.sources ?? '') : [0] };
  }
}

function locateLine({ sources, debugInfo }: Target, path: string, wanted: number): Binding {
  const files = sources.buildPathsOf(path);
  if (typeof files === 'string') throw new InputError(files);
  const places = files.flatMap((file) => debugInfo.locateLine(file, wanted) ?? []);
  if (places.length === 0) throw new InputError('There is no code on this line or after it.');
  const line = Math.min(...places.map((place) => place.line));
  return { line, addresses: places.filter((place) => place.line === line).flatMap(({ addresses }) => addresses) };
}

/** An address may stand in for a name, for images that have no symbols. */
function locateFunction(target: Target, name: string): Binding {
  const { debugInfo } = target;
  const symbols = debugInfo.findSymbols(name).filter(({ kind }) => kind !== 'variable');
  // Nobody inlines main, and looking for inlined copies means reading every unit.
  const copies = name === 'main' ? [] : debugInfo.inlinedCopiesOf(name);
  const addresses = [...symbols.map((symbol) => debugInfo.bodyOf(symbol)), ...copies.map(({ entry }) => entry)];
  if (addresses.length > 0) return { addresses, line: debugInfo.rowAt(addresses[0])?.line };
  const address = parseNumber(name);
  if (address !== undefined) return locateAddress(target, address);
  throw new InputError(
    debugInfo.symbols.length > 0
      ? `The image has no function "${name}".`
      : 'The image has no symbols. Give an address, such as 0xF4000.',
  );
}

function locateAddress({ chip }: Target, address: number): Binding {
  if (!(address >= 0 && address < 2 ** 32)) throw new InputError('This is not an address.');
  if (address % 2 !== 0) throw new InputError(`No instruction begins at ${formatAddress(address)}, which is odd.`);
  if (!chip.bus.mayHoldCode(address))
    throw new InputError(`The ${chip.device.name} has no memory at ${formatAddress(address)}.`);
  return { addresses: [address] };
}

const FIRST_INTERRUPT = 15;

/** From the likes of `32, CAN 0, USART 4`. A name stands for every vector whose name begins with it. */
function vectorsNamed(list: string): number[] {
  const words = list
    .split(',')
    .map((word) => word.trim())
    .filter(Boolean);
  if (words.length === 0) return range(256).slice(FIRST_INTERRUPT);
  return words.flatMap((word) => {
    const number = parseNumber(word);
    const isMeant = (vector: number): boolean =>
      number === undefined
        ? `${vectorName(vector) ?? ''} `.toLowerCase().startsWith(`${word.toLowerCase()} `)
        : vector === number;
    const vectors = range(256).filter(isMeant);
    if (vectors.length > 0) return vectors;
    throw new InputError(
      `There is no interrupt "${word}". ${suggest(
        word,
        range(256)
          .slice(FIRST_INTERRUPT)
          .flatMap((vector) => vectorName(vector) ?? []),
      )}`,
    );
  });
}

/** Several lines may begin at one address: that of an inlined call, and the first within it. Gives how many calls a breakpoint there comes before. */
export function hiddenCallsAt(
  { debugInfo }: Target,
  address: number,
  request: BreakpointRequest,
  line?: number,
): number {
  if (request.kind !== 'source' && request.kind !== 'function') return 0;
  const calls = debugInfo.inlinedAt(address).toReversed();
  if (request.kind === 'function')
    return calls.some(({ name }) => name === request.name)
      ? calls.findIndex(({ name }) => name === request.name)
      : calls.length;
  const row = debugInfo.rowAt(address);
  const isThere = (place?: { file: string; line: number }): boolean =>
    place?.line === line && nameOfFile(place?.file ?? '') === nameOfFile(request.path);
  return isThere(row) ? 0 : 1 + calls.findIndex(({ callSite }) => isThere(callSite));
}

const nameOfFile = (path: string): string | undefined => path.toLowerCase().split(/[\\/]/).at(-1);
