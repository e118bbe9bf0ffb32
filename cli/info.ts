import { formatAddress } from '../emulator/core/format';
import { launch } from '../launch/launch';
import { printable } from '../messages/escaping';
import { IMAGE_USAGE, readArguments, type Command } from './command';

export const info: Command = {
  summary: 'says what an image holds, and where it will start',
  usage: `mb91460 info IMAGE [options]\n\n${IMAGE_USAGE}`,

  main(args) {
    const { board, firmware, entry } = launch(readArguments(args, {}).image).mcus[0];
    const { format, segments, debugInfo, notes } = firmware;
    const { device, memory } = board.chip;
    const symbol = debugInfo.nameOf(entry.address);
    const rows = [
      ['Format', format],
      ['Device', device.name],
      ['Starts at', `${formatAddress(entry.address)}${symbol ? ` (${symbol})` : ''}, because ${entry.reason}`],
      ...segments.map(({ address, bytes }, index) => [
        index === 0 ? 'Contents' : '',
        `${formatAddress(address)}-${formatAddress(address + bytes.length - 1)}  ${String(bytes.length).padStart(7)} bytes  ${memory.regionAt(address)?.name ?? ''}`,
      ]),
      ['Symbols', String(debugInfo.symbols.length)],
      ['Sources', debugInfo.files.join(', ') || 'none'],
      ...notes.map((note) => ['Note', note]),
    ];
    for (const [label, text] of rows) console.log(label.padEnd(11) + printable(text));
    return 0;
  },
};
