import { Chip } from '../emulator/chip/chip';
import { InputError } from '../emulator/core/errors';
import { findDevice } from '../emulator/devices/devices';
import { writeHeader } from '../launch/descriptions/c-header';
import { writeSvd } from '../launch/descriptions/svd';
import { saveFile } from '../launch/files';
import { parseArguments, type Command } from './command';

const OPTIONS = { device: { type: 'string' }, output: { type: 'string', short: 'o' } } as const;

const describing = (name: string, summary: string, write: (chip: Chip) => string): Command => ({
  summary,
  usage: `mb91460 ${name} [options]

  --device D          MB91V460 (the default), MB91F467D, MB91F467B, MB91F465K or MB91F465X
  -o, --output FILE   in place of the standard output`,

  main(args) {
    const { values, positionals } = parseArguments(args, OPTIONS);
    if (positionals.length > Number(values.device === undefined)) throw new InputError('Name one part.');
    const device = findDevice(values.device ?? positionals.at(0));
    if (device.isBareCpu) throw new InputError(`The ${device.name} has no registers to describe.`);
    const [text, path] = [write(new Chip({ device })), values.output];
    if (path === undefined) process.stdout.write(text);
    else saveFile(path, text);
    return 0;
  },
});

export const header = describing('header', "writes a part's registers as a C header", writeHeader);
export const svd = describing('svd', "writes a part's registers as CMSIS-SVD", writeSvd);
