// The places in a chip where a value can be. Reading one only ever peeks.
import type { BoardInput } from '../../emulator/board/inputs';
import type { Chip } from '../../emulator/chip/chip';
import { InputError } from '../../emulator/core/errors';
import { formatAddress } from '../../emulator/core/format';
import type { AccessSize } from '../../emulator/core/memory';
import type { Register } from '../../emulator/core/register';
import { REGISTER_NAMES, Slot } from '../../emulator/cpu/registers';
import { bytesOf, numberIn, type Piece } from '../../firmware/scopes';
import { Unavailable, type Storage } from './value';

const OPTIMISED_OUT = 'optimised out';

/** The registers as some frame has them. */
export interface FrameRegisters {
  register(slot: number): number | undefined;
  /** Whether they are the CPU's own at this moment, and so can be changed. */
  readonly isInnermost: boolean;
}

export function inMemory({ bus, io }: Chip, address: number): Storage {
  const check = (start: number, size: number): void => {
    for (let at = start; at < start + size; at++)
      if (!bus.isMemory(at >>> 0) && !io.covers((at & ~3) >>> 0, 4))
        throw new Unavailable(`no memory at ${formatAddress(at)}`);
  };
  return {
    address,
    read(offset, size) {
      check(address + offset, size);
      return Uint8Array.from({ length: size }, (_, index) => bus.peek(address + offset + index, 1));
    },
    /** Flash is written like RAM. A register takes the write as it would from the CPU. */
    write(offset, bytes) {
      const [start, size] = [(address + offset) >>> 0, bytes.length];
      check(start, size);
      const kind = bus.isMemory(start) ? 'poke' : 'write';
      return [2, 4].includes(size) && start % size === 0
        ? [{ kind, address: start, size: size as AccessSize, value: Number(numberIn(bytes)) }]
        : Array.from(bytes, (value, index) => ({ kind, address: start + index, size: 1, value }));
    },
  };
}

export function inPeripheral(register: Register): Storage {
  const { address, bytes: size } = register;
  return {
    address,
    read: (offset, length) => bytesOf(BigInt(register.shown), size).subarray(offset, offset + length),
    readToModify: () => bytesOf(BigInt(register.withField({ mask: 0, shift: 0, width: 0 }, 0)), size),
    write(_, bytes) {
      if (!register.isWritable) throw new InputError(`${register.name} is read-only.`);
      return [{ kind: 'write', address, size: size as AccessSize, value: Number(numberIn(bytes)) }];
    },
  };
}

/** What is smaller than a register lies in its low bytes. */
export function inRegister(frame: FrameRegisters, slot: number, size: number): Storage {
  const whole = (): Uint8Array => {
    const value = frame.register(slot);
    if (value === undefined) throw new Unavailable(OPTIMISED_OUT);
    return bytesOf(BigInt(value), 4);
  };
  return {
    read: (offset, length) => whole().subarray(4 - size + offset, 4 - size + offset + length),
    write(offset, bytes) {
      if (!frame.isInnermost)
        throw new InputError('This is kept in a register, which can be changed only in the innermost frame.');
      const changed = whole();
      changed.set(bytes, 4 - size + offset);
      const value = Number(numberIn(changed));
      if (slot === Slot.PC && value % 2 !== 0) throw new InputError('PC must be even.');
      return [{ kind: 'cpu', register: REGISTER_NAMES[slot], value }];
    },
  };
}

/** A variable, as the debug information has located it. */
export function inPieces(chip: Chip, frame: FrameRegisters, located: readonly Piece[]): Storage {
  if (located.length === 1 && located[0].kind === 'memory') return inMemory(chip, located[0].address);
  // What is larger than a register goes on in the next one.
  const pieces = located.flatMap((piece): Piece[] =>
    piece.kind === 'register' && piece.size > 4
      ? [0, 1, 2, 3]
          .filter((index) => 4 * index < piece.size)
          .map((index) => ({ ...piece, slot: piece.slot + index, size: 4 }))
      : [piece],
  );

  /** The share that each piece has of some bytes. */
  const sharesOf = (offset: number, size: number): { piece: Piece; from: number; at: number; length: number }[] => {
    let start = 0;
    const shares = pieces.flatMap((piece) => {
      const [first, end] = [Math.max(offset, start), Math.min(offset + size, start + piece.size)];
      const share = { piece, from: first - start, at: first - offset, length: end - first };
      start += piece.size;
      return first < end && piece.kind !== 'nowhere' ? [share] : [];
    });
    if (shares.reduce((all, { length }) => all + length, 0) < Math.max(1, size)) throw new Unavailable(OPTIMISED_OUT);
    return shares;
  };
  const storageOf = (piece: Piece): Storage => {
    if (piece.kind === 'memory') return inMemory(chip, piece.address);
    if (piece.kind === 'register') return inRegister(frame, piece.slot, piece.size);
    throw new InputError('The compiler works this value out as it goes, and keeps it nowhere that could be changed.');
  };

  return {
    read(offset, size) {
      const shares = sharesOf(offset, size);
      const bytes = new Uint8Array(size);
      for (const { piece, from, at, length } of shares)
        bytes.set(
          piece.kind === 'constant' ? piece.bytes.subarray(from, from + length) : storageOf(piece).read(from, length),
          at,
        );
      return bytes;
    },
    write: (offset, bytes): BoardInput[] =>
      sharesOf(offset, bytes.length).flatMap(({ piece, from, at, length }) =>
        storageOf(piece).write(from, bytes.subarray(at, at + length)),
      ),
  };
}
