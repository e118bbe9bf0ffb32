// What a debugger needs to know about a program, whichever format it came in.
import { hex } from '../emulator/core/format';
import { covers, type Scope, type Unit } from './scopes';

export interface ProgramSymbol {
  readonly name: string;
  readonly address: number;
  readonly size: number;
  readonly kind: 'function' | 'variable' | 'label';
}

/** A run of code that comes from one place in the source. */
export interface LineRow {
  readonly address: number;
  readonly end: number;
  /** As the compiler wrote it, so perhaps relative, or of another machine. */
  readonly file: string;
  readonly line: number;
  readonly column: number;
  /** A good place to stop. Optimised code has rows that are not. */
  readonly isStatement: boolean;
}

export class DebugInfo {
  /** Both in order of address. */
  readonly symbols: readonly ProgramSymbol[];
  readonly rows: readonly LineRow[];
  private readonly functions: readonly ProgramSymbol[];
  private readonly rowsByFile = new Map<string, LineRow[]>();

  constructor(
    symbols: readonly ProgramSymbol[] = [],
    rows: readonly LineRow[] = [],
    readonly units: readonly Unit[] = [],
  ) {
    this.symbols = symbols.toSorted((a, b) => a.address - b.address || a.size - b.size);
    this.functions = this.symbols.filter(({ kind }) => kind === 'function');
    this.rows = rows.toSorted((a, b) => a.address - b.address || a.end - b.end);
    for (const row of this.rows) {
      if (!this.rowsByFile.has(row.file)) this.rowsByFile.set(row.file, []);
      this.rowsByFile.get(row.file)?.push(row);
    }
  }

  get files(): string[] {
    return [...this.rowsByFile.keys()];
  }

  findSymbols(name: string): ProgramSymbol[] {
    return this.symbols.filter((symbol) => symbol.name === name);
  }

  functionAt(address: number): ProgramSymbol | undefined {
    return containing(this.functions, address);
  }

  unitAt(address: number): Unit | undefined {
    return this.units.find(({ ranges }) => covers(ranges, address));
  }

  /** The function at an address, and then the blocks and inlined calls within it, from the outside in. */
  scopesAt(address: number): Scope[] {
    const found: Scope[] = [];
    const holds = ({ ranges }: Scope): boolean => covers(ranges, address);
    for (let scope = this.unitAt(address)?.contents().functions.find(holds); scope; scope = scope.children.find(holds))
      found.push(scope);
    return found;
  }

  inlinedAt(address: number): Scope[] {
    return this.scopesAt(address).filter(({ kind }) => kind === 'inlined');
  }

  inlinedCopiesOf(name: string): Scope[] {
    const within = (scope: Scope): Scope[] =>
      scope.kind === 'inlined' && scope.name === name ? [scope] : scope.children.flatMap(within);
    return this.units
      .map(({ contents }) => contents())
      .flatMap(({ inlined, functions }) => (inlined.includes(name) ? functions.flatMap(within) : []));
  }

  /** The rows that begin within a function. */
  rowsOf({ address, size }: ProgramSymbol): LineRow[] {
    return this.rows.slice(lastIndexUpTo(this.rows, address - 1) + 1, lastIndexUpTo(this.rows, address + size - 1) + 1);
  }

  /** Such as `main` or `main+0x1C`. */
  nameOf(address: number): string | undefined {
    const symbol = containing(this.symbols, address) ?? this.functionAt(address);
    if (!symbol) return undefined;
    return symbol.address === address ? symbol.name : `${symbol.name}+${hex(address - symbol.address)}`;
  }

  /** Where several rows begin at the address, the last statement among them. */
  rowAt(address: number): LineRow | undefined {
    const last = lastIndexUpTo(this.rows, address);
    if (last < 0 || address >= this.rows[last].end) return undefined;
    for (let index = last; index >= 0 && this.rows[index].address === address; index--) {
      if (this.rows[index].isStatement) return this.rows[index];
    }
    return this.rows[last];
  }

  /** Where a function's own statements begin, after its prologue. */
  bodyOf(symbol: ProgramSymbol): number {
    const first = lastIndexUpTo(this.rows, symbol.address - 1) + 1;
    if (symbol.kind !== 'function' || this.rows.at(first)?.address !== symbol.address) return symbol.address;
    const opening = this.rows[first];
    // An assembler's rows have no columns, and its functions no prologue.
    if (opening.column === 0 && !/\.c$/i.test(opening.file)) return symbol.address;
    const second = this.rows.at(first + 1);
    return second && second.address < symbol.address + symbol.size ? second.address : symbol.address;
  }

  /**
   * Where to stop for a line, or for the next one that has code: the start of every copy that the compiler made of it.
   * The later parts of a line, such as the test and the step of a `for`, are told from its start by their column.
   */
  locateLine(file: string, wanted: number): { line: number; addresses: number[] } | undefined {
    const statements = (this.rowsByFile.get(file) ?? []).filter((row) => row.isStatement && row.line >= wanted);
    if (statements.length === 0) return undefined;
    const line = statements.reduce((lowest, row) => Math.min(lowest, row.line), Infinity);

    const openingColumns = new Map<ProgramSymbol | undefined, number>();
    const addresses = new Set<number>();
    for (const row of statements.filter((candidate) => candidate.line === line)) {
      const owner = this.functionAt(row.address);
      const isFirstInFunction = !openingColumns.has(owner);
      if (isFirstInFunction) openingColumns.set(owner, row.column);
      const before = this.rowAt(row.address - 1);
      const continuesLine = before?.line === line && before.file === file;
      if (isFirstInFunction || (row.column === openingColumns.get(owner) && !continuesLine)) addresses.add(row.address);
    }
    return { line, addresses: [...addresses] };
  }
}

/** Of things that are in order of address. */
export function containing<Item extends { address: number; size: number }>(
  items: readonly Item[],
  address: number,
): Item | undefined {
  const index = lastIndexUpTo(items, address);
  return index >= 0 && address < items[index].address + Math.max(1, items[index].size) ? items[index] : undefined;
}

/** The last item that begins at or before an address, or -1. */
function lastIndexUpTo(items: readonly { address: number }[], address: number): number {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (items[middle].address <= address) low = middle + 1;
    else high = middle;
  }
  return low - 1;
}
