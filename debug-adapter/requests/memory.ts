import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import type { Chip } from '../../emulator/chip/chip';
import { InputError } from '../../emulator/core/errors';
import { formatAddress } from '../../emulator/core/format';
import { IO_SPACE_SIZE } from '../../emulator/core/io-space';
import type { Input } from '../../emulator/rig/inputs';
import { listing, type ListingLine } from '../../inspector/listing';
import { parseReference, referenceTo, type Client } from '../client';
import type { Core } from '../debugger/core';
import type { Session } from '../session';
import type { Handlers } from './handler';

const LONGEST_READ = 16 << 20;
const LONGEST_LISTING = 100_000;

export const memoryRequests = {
  readMemory(session, { memoryReference, offset, count }: Dap.ReadMemoryArguments): Dap.ReadMemoryResponse['body'] {
    const { core, chip, address } = locate(session, memoryReference, offset);
    const wanted = Math.max(0, Math.min(count, LONGEST_READ));
    const readable = runLength(wanted, (index) => isShown(chip, address + index));
    const bytes = Uint8Array.from({ length: readable }, (_, index) => chip.bus.peek(address + index, 1));
    return {
      address: referenceTo(core.mcu, address),
      data: Buffer.from(bytes).toString('base64'),
      unreadableBytes: runLength(wanted - readable, (index) => !isShown(chip, address + readable + index)),
    };
  },

  /** Flash is written like RAM. A register takes the write as it would from the CPU. */
  writeMemory(
    session,
    { memoryReference, offset, data, allowPartial }: Dap.WriteMemoryArguments,
  ): Dap.WriteMemoryResponse['body'] {
    const { core, chip, address } = locate(session, memoryReference, offset);
    const bytes = Buffer.from(data, 'base64');
    const writable = runLength(bytes.length, (index) => isShown(chip, address + index));
    if (writable < bytes.length && !allowPartial) {
      throw new InputError(
        `The ${chip.device.name} has no memory at ${formatAddress(address + writable)}. Nothing was written.`,
      );
    }
    const toInput = (value: number, index: number): Input => {
      const at = address + index;
      return { kind: chip.bus.isMemory(at) ? 'poke' : 'write', mcu: core.mcu, address: at, size: 1, value };
    };
    session.apply(Array.from(bytes.subarray(0, writable), toInput));
    return { bytesWritten: writable };
  },

  disassemble(session, args: Dap.DisassembleArguments): Dap.DisassembleResponse['body'] {
    const { memoryReference, offset, instructionOffset = 0, instructionCount } = args;
    if (!(Math.abs(instructionOffset) + instructionCount <= LONGEST_LISTING)) {
      throw new InputError(`A listing may reach over at most ${LONGEST_LISTING} instructions.`);
    }
    const { core, address } = locate(session, memoryReference, offset);
    const anchor = 2 * Math.floor(address / 2);
    return {
      instructions: listing(core.target, anchor, instructionOffset, instructionCount).map((line) =>
        describeLine(session.client, core, line),
      ),
    };
  },
} satisfies Handlers;

function locate(session: Session, reference: string, offset?: number): { core: Core; chip: Chip; address: number } {
  const place = parseReference(reference, offset);
  const core = place && session.debugger.cores.at(place.mcu);
  if (!place || !core) throw new InputError(`"${reference}" is not an address.`);
  return { core, chip: core.target.chip, address: place.address };
}

/** The gaps between registers are shown as the zeros that they read as. */
const isShown = ({ bus, device }: Chip, address: number): boolean =>
  address >= 0 && address < 2 ** 32 && (bus.isMemory(address) || (address < IO_SPACE_SIZE && !device.isBareCpu));

function runLength(limit: number, holds: (index: number) => boolean): number {
  let length = 0;
  while (length < limit && holds(length)) length++;
  return length;
}

function describeLine(client: Client, core: Core, { address, code }: ListingLine): Dap.DisassembledInstruction {
  const { target } = core;
  // VS Code leaves out a line whose address is -1.
  const reference = address < 0 || address >= 2 ** 32 ? '-1' : referenceTo(core.mcu, address);
  if (!code) return { address: reference, instruction: '(no memory)', presentationHint: 'invalid' };
  const source = target.sourceAt(address);
  const owner = target.debugInfo.functionAt(address);
  return {
    address: reference,
    instructionBytes: code.bytes,
    instruction: code.text,
    symbol: owner?.address === address ? owner.name : undefined,
    ...(source?.path !== undefined && { location: client.sourceFor(source.path), line: client.lineFor(source.line) }),
  };
}
