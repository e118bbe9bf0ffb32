import type { DebugProtocol } from '@vscode/debugprotocol';
import { basename } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { InputError } from '../emulator/core/errors';
import { hexDigits } from '../emulator/core/format';
import { parseNumber } from '../messages/numbers';
import type { CustomEvents } from '../messages/protocol';

interface StandardEvents {
  initialized: undefined;
  terminated: undefined;
  breakpoint: DebugProtocol.BreakpointEvent['body'];
  continued: DebugProtocol.ContinuedEvent['body'];
  exited: DebugProtocol.ExitedEvent['body'];
  invalidated: DebugProtocol.InvalidatedEvent['body'];
  output: DebugProtocol.OutputEvent['body'];
  stopped: DebugProtocol.StoppedEvent['body'];
}

type Events = StandardEvents & CustomEvents;

/** The editor at the other end: how to tell it things, and how it writes lines and paths. */
export class Client {
  abilities: Partial<DebugProtocol.InitializeRequestArguments> = {};

  constructor(
    private readonly sendEvent: (event: string, body: unknown) => void,
    /** Whether it is VS Code with our extension, which has terminals for serial output. */
    readonly isOurExtension: boolean,
  ) {}

  send<Name extends keyof Events>(event: Name, body: Events[Name]): void {
    this.sendEvent(event, body);
  }

  /** Writes a line in the debug console. */
  tell(message: string): void {
    this.send('output', { category: 'console', output: `${message}\n` });
  }

  get firstColumn(): number {
    return this.abilities.columnsStartAt1 === false ? 0 : 1;
  }

  lineFor(line: number): number {
    return this.abilities.linesStartAt1 === false ? line - 1 : line;
  }

  lineFrom(line: number): number {
    return this.abilities.linesStartAt1 === false ? line + 1 : line;
  }

  sourceFor(path: string): DebugProtocol.Source {
    return { name: basename(path), path: this.abilities.pathFormat === 'uri' ? pathToFileURL(path).href : path };
  }

  pathFrom({ path = '' }: DebugProtocol.Source): string {
    try {
      return path.startsWith('file:') ? fileURLToPath(path) : path;
    } catch {
      throw new InputError(`${path} is not the address of a file here.`);
    }
  }
}

/** Clients take a memory reference for a number, so the MCU goes into the digits above the address. */
const ADDRESS_SPACE = 2 ** 32;

export const referenceTo = (mcu: number, address: number): string =>
  `0x${mcu === 0 ? '' : hexDigits(mcu)}${hexDigits(address, 8)}`;

export function parseReference(reference: string, offset = 0): { mcu: number; address: number } | undefined {
  const number = parseNumber(reference);
  if (number === undefined) return undefined;
  const mcu = Math.max(0, Math.floor(number / ADDRESS_SPACE));
  return { mcu, address: number - mcu * ADDRESS_SPACE + offset };
}
