import { InputError } from '../core/errors';
import { Listeners } from '../core/listeners';
import type { Persistent } from '../core/snapshot';
import type { Cpu } from '../cpu/cpu';
import { Slot } from '../cpu/registers';
import { FIRST_FILE, type HostFiles } from './host-files';

const HOST_CALL_VECTOR = 10;
const FAILED = -1;
/** A longer read or write is cut to this, as it may be, and the caller goes on with the rest. */
const LONGEST_TRANSFER = 1 << 20;
const LONGEST_NAME = 1024;

const enum Call {
  Exit = 1,
  Open,
  Close,
  Read,
  Write,
  Seek,
}

/** The calls that libgloss makes by `INT #10`: the number in R0, arguments in R4 to R6, the result in R4. */
export class HostCalls implements Persistent<number | null> {
  readonly output = new Listeners<[stream: 'stdout' | 'stderr', bytes: Uint8Array]>();
  /** Set once the program has called `exit`. */
  exitCode: number | null = null;

  constructor(
    private readonly cpu: Cpu,
    readonly files: HostFiles,
  ) {}

  enable(): void {
    this.cpu.hostCall = (vector) => {
      if (vector === HOST_CALL_VECTOR) this.cpu.set('r4', this.call());
      return vector === HOST_CALL_VECTOR;
    };
  }

  reset(): void {
    this.exitCode = null;
    this.files.closeAll();
  }

  save(): number | null {
    return this.exitCode;
  }

  load(exitCode: number | null): void {
    this.exitCode = exitCode;
  }

  private call(): number {
    const { cpu } = this;
    const call: Call = cpu.get('r0');
    try {
      return this.perform(call, cpu.get('r4'), cpu.get('r5'), cpu.get('r6'));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      cpu.diagnostics.warn('host', `Host call ${call} fails. ${error.message}`);
      return FAILED;
    }
  }

  private perform(call: Call, first: number, second: number, third: number): number {
    switch (call) {
      case Call.Exit:
        return (this.exitCode = first | 0);
      case Call.Open:
        return this.files.open(this.nameAt(first), second);
      case Call.Close:
        if (first >= FIRST_FILE) this.files.close(first);
        return 0;
      case Call.Read:
        return this.read(first, second, Math.min(third, LONGEST_TRANSFER));
      case Call.Write:
        return this.write(first, this.bytesAt(second, Math.min(third, LONGEST_TRANSFER)));
      case Call.Seek:
        return this.files.seek(first, second | 0, third);
      default:
        throw new InputError('Only exit, open, close, read, write and lseek are offered.');
    }
  }

  /** Standard input is empty. */
  private read(descriptor: number, address: number, length: number): number {
    if (descriptor === 0) return 0;
    const bytes = this.files.read(descriptor, length);
    this.spendOn(bytes.length);
    bytes.forEach((byte, offset) => this.cpu.bus.writeByte((address + offset) | 0, byte));
    return bytes.length;
  }

  private write(descriptor: number, bytes: Uint8Array): number {
    if (descriptor === 1 || descriptor === 2) this.output.emit(descriptor === 1 ? 'stdout' : 'stderr', bytes);
    else this.files.write(descriptor, bytes);
    return bytes.length;
  }

  private bytesAt(address: number, length: number): Uint8Array {
    this.spendOn(length);
    return Uint8Array.from({ length }, (_, offset) => this.cpu.bus.peek(address + offset, 1));
  }

  /** A cycle for each byte, so that a loop around a call cannot keep the host busy while no virtual time passes. */
  private spendOn(bytes: number): void {
    this.cpu.registers.slots[Slot.Cost] += bytes;
  }

  /** One character for each byte. */
  private nameAt(address: number): string {
    const bytes = this.bytesAt(address, LONGEST_NAME + 1);
    if (!bytes.includes(0)) throw new InputError(`The name of a file may have at most ${LONGEST_NAME} bytes.`);
    return String.fromCharCode(...bytes.subarray(0, bytes.indexOf(0)));
  }
}
