import { InputError } from '../emulator/core/errors';
import { AssemblyError } from '../firmware/assembler/problems';
import { printable } from '../messages/escaping';
import { describeCrash } from '../messages/workers';
import { version } from '../package.json';
import { asm } from './asm';
import { BAD_INPUT, type Command } from './command';
import { dap } from './dap';
import { header, svd } from './descriptions';
import { disasm } from './disasm';
import { info } from './info';
import { run } from './run';
import { test } from './test';

const COMMANDS = new Map<string, Command>(Object.entries({ run, test, asm, info, disasm, header, svd, dap }));

/** Apart from the codes for a failed test and for bad input. */
const CRASHED = 70;

const overview = (): string =>
  [
    'An emulator and debugger for the Fujitsu MB91460.',
    '',
    ...[...COMMANDS].map(([name, { summary }]) => `  mb91460 ${name.padEnd(8)}${summary}`),
    '',
    'mb91460 COMMAND --help lists the options.',
  ].join('\n');

async function main([name = '', ...args]: string[]): Promise<number> {
  const command = COMMANDS.get(name);
  const isHelp = (word: string): boolean => ['--help', '-h'].includes(word);
  if (command && !args.some(isHelp)) return command.main(args);
  if (!command && !isHelp(name) && !['help', '--version'].includes(name)) {
    throw new InputError(
      `${name ? `There is no command "${name}"` : 'Name a command'}. Choose from: ${[...COMMANDS.keys()].join(', ')}.`,
    );
  }
  console.log(name === '--version' ? version : (command?.usage ?? overview()));
  return 0;
}

// A reader that has seen enough, such as `head`, is no fault.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
  process.exit(0);
});

process.on('uncaughtException', (error) => {
  console.error(`mb91460: ${describeCrash(error.stack ?? String(error))}`);
  process.exit(CRASHED);
});

try {
  process.exitCode = await main(process.argv.slice(2));
} catch (error) {
  if (!(error instanceof InputError)) throw error;
  const message = error instanceof AssemblyError ? error.message : `mb91460: ${error.message}`;
  console.error(message.split('\n').map(printable).join('\n'));
  process.exitCode = BAD_INPUT;
}
