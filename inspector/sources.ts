import { readdirSync, realpathSync, statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { isAbsoluteBuildPath, isWindowsPath, joinBuildPath } from '../firmware/build-paths';

export interface SourceOptions {
  readonly program: string;
  /** The workspace, in which files are looked for by name. */
  readonly cwd?: string;
  /** From the start of a path in the image to a folder here. */
  readonly sourceMap?: Readonly<Record<string, string>>;
}

const MOST_FILES_SEARCHED = 50_000;
const SKIPPED_FOLDERS = /^(\.|node_modules$)/;

/**
 * Pairs the source paths in an image, which may be relative or of another machine, with files here.
 * It tries `sourceMap`, then the path as it is, and then the file in the workspace with the longest like ending.
 */
export class Sources {
  private readonly found = new Map<string, string | undefined>();
  private workspace?: string[];

  constructor(
    private readonly buildPaths: readonly string[],
    private readonly options: SourceOptions,
  ) {}

  localPath(buildPath: string): string | undefined {
    if (!this.found.has(buildPath)) this.found.set(buildPath, this.search(buildPath));
    return this.found.get(buildPath);
  }

  /** The paths by which the image knows a file, or why there are none. */
  buildPathsOf(localPath: string): string[] | string {
    const namesakes = this.buildPaths.filter((path) => likeEnding(path, localPath) > 0);
    const exact = namesakes.filter((path) => isSameFile(this.localPath(path), localPath));
    if (exact.length > 0) return exact;
    if (this.buildPaths.length === 0)
      return 'The image has no source line information. Set breakpoints in the Disassembly view.';
    if (namesakes.length === 0) return 'The image holds no code from this file.';

    const unplaced = namesakes.filter((path) => this.localPath(path) === undefined);
    if (unplaced.length === 0)
      return `The image was built from another file of this name: ${this.localPath(namesakes[0]) ?? ''}.`;
    const best = bestMatch(unplaced, localPath);
    if (best === undefined)
      return `This file could be any of ${unplaced.join(', ')}. Set "sourceMap" to tell them apart.`;
    this.found.set(best, localPath);
    return [best];
  }

  private search(buildPath: string): string | undefined {
    const { program, cwd = dirname(program) } = this.options;
    const folders = [dirname(program), cwd, dirname(dirname(program))];
    const asItIs = isAbsoluteBuildPath(buildPath) ? [buildPath] : folders.map((folder) => resolve(folder, buildPath));
    const direct = [...this.mapped(buildPath, cwd), ...asItIs].find(isFile);
    if (direct !== undefined) return resolve(direct);
    const match = bestMatch((this.workspace ??= listFiles(cwd)), buildPath);
    // A file cannot stand for this path if it is just as like another.
    return match !== undefined && bestMatch(this.buildPaths, match) === buildPath ? match : undefined;
  }

  private mapped(buildPath: string, cwd: string): string[] {
    const fold = (path: string): string => (isWindowsPath(buildPath) ? path.toLowerCase() : path);
    return Object.entries(this.options.sourceMap ?? {})
      .map(([from, to]) => ({ prefix: joinBuildPath(from).replace(/([^/])$/, '$1/'), to }))
      .filter(({ prefix }) => fold(buildPath).startsWith(fold(prefix)))
      .sort((a, b) => b.prefix.length - a.prefix.length)
      .map(({ prefix, to }) => resolve(cwd, to, buildPath.slice(prefix.length)));
  }
}

/** How many names at the ends of two paths are alike. Letter case is ignored, as Windows ignores it. */
function likeEnding(a: string, b: string): number {
  const [first, second] = [a, b].map((path) => path.toLowerCase().normalize().split(/[\\/]/).reverse());
  const differing = first.findIndex((name, index) => name !== second[index]);
  return differing < 0 ? first.length : differing;
}

/** The one candidate that ends most like a path, if there is just one. */
function bestMatch(candidates: readonly string[], path: string): string | undefined {
  const name = path.toLowerCase().normalize().split(/[\\/]/).at(-1) ?? '';
  const scored = candidates
    .filter((candidate) => candidate.toLowerCase().normalize().endsWith(name))
    .map((candidate) => ({ candidate, score: likeEnding(candidate, path) }))
    .sort((a, b) => b.score - a.score);
  return scored.length > 0 && scored[0].score > (scored.at(1)?.score ?? 0) ? scored[0].candidate : undefined;
}

function attempt<Result>(action: () => Result): Result | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

const isFile = (path: string): boolean => attempt(() => statSync(path).isFile()) ?? false;

function isSameFile(a: string | undefined, b: string): boolean {
  const canonical = (path: string): string => attempt(() => realpathSync.native(path)) ?? resolve(path);
  return a !== undefined && canonical(a) === canonical(b);
}

/** Nearer files first, so that the limit cuts off the least likely. */
function listFiles(root: string): string[] {
  const files: string[] = [];
  const folders = [root];
  for (const folder of folders) {
    if (files.length + folders.length > MOST_FILES_SEARCHED) break;
    for (const entry of attempt(() => readdirSync(folder, { withFileTypes: true })) ?? []) {
      if (!entry.isDirectory()) files.push(join(folder, entry.name));
      else if (!SKIPPED_FOLDERS.test(entry.name)) folders.push(join(folder, entry.name));
    }
  }
  return files;
}
