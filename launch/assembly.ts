import { dirname, isAbsolute, join, resolve } from 'node:path';
import { assemblyTargetOf } from '../emulator/devices/assembly-target';
import { assemble, type Assembled } from '../firmware/assembler/assemble';
import type { SourceFile } from '../firmware/assembler/sources';
import type { Syntax } from '../firmware/assembler/tokens';
import { openingOf } from '../firmware/read-firmware';
import { looksLikeMap } from '../firmware/softune/map';
import { about, findIn, readText } from './files';

/** The share of control characters that a text may have. Machine code has far more. */
const MOST_CONTROLS = 0.02;
const DIRECTIVE_OR_INSTRUCTION =
  /^(\w{1,80}:?)?[ \t]{0,80}(\.(section|text|program|include|macro)\b|ldi(:\d+)?[ \t]+#)/im;

/** Text that is named like a source or, failing that, has a line that only a source has. */
export function isAssemblySource(path: string, bytes: Uint8Array): boolean {
  const opening = openingOf(bytes).replace(/(?<!\0)\0+$/, '');
  const isText = opening.replace(/[\P{Cc}\s]+/gu, '').length <= MOST_CONTROLS * opening.length;
  return isText && !looksLikeMap(opening) && (/\.(s|asm)$/i.test(path) || DIRECTIVE_OR_INSTRUCTION.test(opening));
}

const readSource = (path: string): SourceFile => ({
  path: resolve(path),
  text: about(path, () => readText(path, 'a source')),
});

/** Beside the file that includes it, with either kind of slash and in any letter case, as on Windows. */
function readIncluded(name: string, includedBy: string): SourceFile {
  if (isAbsolute(name)) return readSource(name);
  const path = name
    .split(/[\\/]+/)
    .reduce((folder, part) => findIn(folder, part) ?? join(folder, part), dirname(includedBy));
  return readSource(path);
}

export function assembleFiles(
  paths: readonly string[],
  { device, syntax }: { device?: string; syntax?: Syntax },
): Assembled {
  return assemble(paths.map(readSource), { machine: assemblyTargetOf(device), syntax, readFile: readIncluded });
}
