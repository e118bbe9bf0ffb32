import { hexDigits } from '../emulator/core/format';
import { lineAt } from '../inspector/listing';
import { Target } from '../inspector/target';
import { launch } from '../launch/launch';
import { printable } from '../messages/escaping';
import { IMAGE_USAGE, readArguments, type Command } from './command';

export const disasm: Command = {
  summary: 'disassembles an image',
  usage: `mb91460 disasm IMAGE [options]\n\n${IMAGE_USAGE}`,

  main(args) {
    const target = new Target(launch(readArguments(args, {}).image).mcus[0]);
    for (const { address: start, bytes } of target.segments) {
      const end = start + bytes.length;
      const lines = [];
      for (let address = start & ~1; address < end;) {
        const { line, next } = lineAt(target, address, end);
        const owner = target.debugInfo.functionAt(address);
        if (owner?.address === address) lines.push('', `${printable(owner.name)}:`);
        if (line.code) lines.push(`${hexDigits(address, 8)}  ${line.code.bytes.padEnd(16)}${line.code.text}`);
        address = next;
      }
      console.log(lines.join('\n'));
    }
    return 0;
  },
};
