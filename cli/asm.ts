import { extname } from 'node:path';
import { InputError } from '../emulator/core/errors';
import { formatAddress } from '../emulator/core/format';
import { describeProblem } from '../firmware/assembler/problems';
import { writeElf } from '../firmware/formats/elf-writer';
import { writeRaw, writeSRecords } from '../firmware/formats/image-writers';
import { assembleFiles } from '../launch/assembly';
import { checkOutputs, saveFile } from '../launch/files';
import { choose, parseArguments, type Command } from './command';

const WRITERS = { elf: writeElf, srec: writeSRecords, raw: writeRaw };
const FORMATS = ['elf', 'srec', 'raw'] as const;

const OPTIONS = {
  output: { type: 'string', short: 'o' },
  format: { type: 'string' },
  syntax: { type: 'string' },
  device: { type: 'string' },
} as const;

function formatOf(path: string): (typeof FORMATS)[number] {
  return /\.(mhx|mot|srec|s19|s28|s37)$/i.test(path) ? 'srec' : /\.(bin|raw)$/i.test(path) ? 'raw' : 'elf';
}

export const asm: Command = {
  summary: 'assembles and links sources',
  usage: `mb91460 asm SOURCE... [options]

  -o, --output FILE   by default the first source's name, with .elf
  --format F          elf, srec or raw; by default as the output is named
  --syntax S          gnu or softune; by default as each source looks
  --device D          the part whose RAM and registers are meant`,

  main(args) {
    const { values, positionals: paths } = parseArguments(args, OPTIONS);
    if (paths.length === 0) throw new InputError('Name at least one source file.');
    const output = values.output ?? `${paths[0].slice(0, paths[0].length - extname(paths[0]).length)}.elf`;
    if (/\.(hex|ihx)$/i.test(output) && !values.format)
      throw new InputError('Intel HEX is not written. Use .elf, .mhx or .bin.');
    const format = choose('format', values.format, FORMATS) ?? formatOf(output);
    const assembled = assembleFiles(paths, {
      device: values.device,
      syntax: choose('syntax', values.syntax, ['gnu', 'softune']),
    });
    checkOutputs([output], [...paths, ...assembled.debugInfo.files]);
    for (const warning of assembled.warnings) console.error(describeProblem(warning));
    saveFile(output, WRITERS[format](assembled));
    if (format === 'raw') console.log(`${output} begins at ${formatAddress(assembled.segments[0].address)}.`);
    return 0;
  },
};
