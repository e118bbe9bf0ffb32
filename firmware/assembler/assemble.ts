import { DebugInfo, type LineRow } from '../debug-info';
import type { Firmware, Segment } from '../image';
import { classifySymbols, stackLimitsOf, type PlacedSection, type PlacedSymbol } from '../sections';
import { joinPieces, type Piece } from '../segments';
import { GnuReader } from './gnu/reader';
import { link } from './linker';
import { Module } from './module';
import { AssemblyError, FatalError, Problems, type Problem } from './problems';
import { Program, type Machine } from './program';
import type { Section } from './section';
import { readSoftune } from './softune/reader';
import { Sources, type FileReader, type SourceFile } from './sources';
import type { Syntax } from './tokens';

export interface AssemblyOptions {
  readonly machine: Machine;
  /** Without one, each file's is told from its contents. */
  readonly syntax?: Syntax;
  readonly readFile?: FileReader;
}

export interface LinkedSection extends PlacedSection {
  /** Where its contents lie in the image. */
  readonly loadAddress: number;
  /** By the addresses that the program sees them at. Room that is only reserved is left out. */
  readonly contents: readonly Segment[];
}

export interface Assembled extends Firmware {
  readonly sections: readonly LinkedSection[];
  readonly symbols: readonly (PlacedSymbol & { readonly isGlobal: boolean })[];
  readonly warnings: readonly Problem[];
}

const SIGNS: Record<Syntax, RegExp> = {
  softune:
    /^[ \t]*(#[ \t]*(set|macro)\b|\.(export|import|program)\b|\.section[ \t]+\w+[ \t]*,[ \t]*(code|const|data|stack|io)\b)|\s\.(data|datab|res)\.[bhwl]\b/im,
  gnu: /^[ \t]*\.(text|globl|macro|rept|include|balign|p2align|set|section[ \t]+\.)/im,
};

function syntaxOf({ path, text }: SourceFile): Syntax {
  return (
    (['softune', 'gnu'] as const).find((syntax) => SIGNS[syntax].test(text)) ??
    (/\.asm$/i.test(path) ? 'softune' : 'gnu')
  );
}

/** Assembles each file as a module, and links them. Throws an `AssemblyError` with every problem. */
export function assemble(files: readonly SourceFile[], options: AssemblyOptions): Assembled {
  const problems = new Problems();
  try {
    const assembled = build(files, options, problems);
    if (assembled) return assembled;
  } catch (error) {
    if (!(error instanceof FatalError)) throw error;
    throw new AssemblyError([...problems.all, { ...error.place, severity: 'error', message: error.message }]);
  }
  throw new AssemblyError(problems.all);
}

function build(files: readonly SourceFile[], options: AssemblyOptions, problems: Problems): Assembled | undefined {
  const program = new Program(options.machine, problems);
  const sources = new Sources(options.readFile);
  const modules = files.map((file) => {
    const module = new Module(program, options.syntax ?? syntaxOf(file));
    if (module.syntax === 'gnu') new GnuReader(module, sources).readFile(file);
    else readSoftune(module, file, sources);
    return module;
  });
  link(program, modules);

  const sections = [...program.sections.values()].map((section) => fill(section, problems));
  const pieces = sections.flatMap(({ name, address, loadAddress, contents }) =>
    contents.map((content) => ({
      ...content,
      address: content.address - address + loadAddress,
      origin: `section ${name}`,
    })),
  );
  const entry = problems.attempt(() => program.entry?.());
  if (pieces.length === 0 && !problems.hasErrors)
    problems.add({ file: files[0].path, line: 1, column: 1 }, 'There is no code or data.');
  if (problems.hasErrors) return undefined;

  const functionEnds = new Map<Section, number>();
  const symbols = modules.toReversed().flatMap((module) => symbolsOf(module, functionEnds));
  return {
    format: 'assembly',
    segments: joinPieces(pieces),
    entry: entry
      ? Number(entry.number)
      : sections.find(({ holds, contents }) => holds === 'code' && contents.length > 0)?.address,
    stackLimits: stackLimitsOf(sections),
    debugInfo: new DebugInfo(classifySymbols(symbols), [...program.sections.values()].flatMap(rowsOf)),
    notes: [],
    sections,
    symbols,
    warnings: problems.all,
  };
}

function fill(
  { name, address, size, holds, items, loadAddress = address }: Section,
  problems: Problems,
): LinkedSection {
  const pieces = items.flatMap((item): Piece[] => {
    const { content, offset } = item;
    const length = problems.attempt(() => content.size(offset)) ?? 0;
    const bytes = length > 0 ? problems.attempt(() => content.bytes?.(length)) : undefined;
    return bytes ? [{ address: item.address, bytes: Uint8Array.from(bytes), origin: `section ${name}` }] : [];
  });
  return {
    name,
    address,
    size,
    holds,
    loadAddress,
    contents: pieces.length > 0 && !problems.hasErrors ? joinPieces(pieces) : [],
  };
}

/** From the last to the first, because a function ends where the next begins. A name with a space has been made up for a local label. */
function symbolsOf(
  { definitions, exports, branchedTo, called }: Module,
  functionEnds: Map<Section, number>,
): Assembled['symbols'] {
  const labels = [...definitions.values()].flatMap(({ name, label }) =>
    !label || name.includes(' ') || name.startsWith('.L') ? [] : { name, label },
  );
  return labels.reverse().map(({ name, label: { address, section } }) => {
    const isGlobal = exports.has(name);
    const isFunction = section.holds === 'code' && (isGlobal || called.has(name) || !branchedTo.has(name));
    const end = functionEnds.get(section) ?? section.address + section.size;
    if (isFunction) functionEnds.set(section, address);
    return {
      name,
      address,
      section,
      isGlobal,
      size: isFunction ? end - address : 0,
      isVariable: section.holds === 'variables',
    };
  });
}

/** The instructions of one macro make one row. */
function rowsOf({ items }: Section): LineRow[] {
  const rows: LineRow[] = [];
  for (const { address, size, place } of items.filter(({ isInstruction }) => isInstruction)) {
    const last = rows.at(-1);
    const continues = last?.end === address && last.line === place.line && last.file === place.file;
    const start = continues ? (rows.pop()?.address ?? address) : address;
    rows.push({
      address: start,
      end: address + size,
      file: place.file,
      line: place.line,
      column: 0,
      isStatement: true,
    });
  }
  return rows;
}
