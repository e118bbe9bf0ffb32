import { Slot } from '../emulator/cpu/registers';
import type { FrameState, Scope } from '../firmware/scopes';
import { codeAddressOf, unwind, type Frame, type Unwound } from './call-stack';
import type { Target } from './target';
import type { FrameRegisters } from './values/storage';

export interface SourceLine {
  readonly file: string;
  readonly line: number;
}

/** A call as the source has it. Those that were inlined share the machine's frame with their caller. */
export class SourceFrame implements FrameState, FrameRegisters {
  readonly address = codeAddressOf(this.machine);
  readonly isInnermost = this.machine.kind === 'current';
  private unwound?: Unwound;

  constructor(
    private readonly target: Target,
    readonly machine: Frame,
    /** Its function, and then its blocks from the outside in. */
    readonly scopes: readonly Scope[],
    readonly line: SourceLine | undefined,
  ) {}

  get name(): string | undefined {
    const name = this.scopes.at(0)?.name ?? '';
    return name === '' ? this.target.debugInfo.functionAt(this.address)?.name : name;
  }

  get isInlined(): boolean {
    return this.scopes.at(0)?.kind === 'inlined';
  }

  get entrySp(): number | undefined {
    return (this.unwound ??= unwind(this.target, this.machine)).entrySp;
  }

  register(slot: number): number | undefined {
    if (slot > Slot.PC) return undefined;
    if (this.isInnermost) return this.target.chip.cpu.registers.read(slot) >>> 0;
    return slot === Slot.PC ? this.machine.pc : this.machine.tracker.registers[slot];
  }

  read(address: number, size: number): number | undefined {
    const { bus } = this.target.chip;
    return (size === 1 || size === 2 || size === 4) && bus.isMemory(address) ? bus.peek(address, size) : undefined;
  }
}

/** The calls within one frame of the machine, from the innermost out. */
export function sourceFramesOf(target: Target, machine: Frame): SourceFrame[] {
  const address = codeAddressOf(machine);
  const scopes = target.debugInfo.scopesAt(address);
  const frames: SourceFrame[] = [];
  let line: SourceLine | undefined = target.debugInfo.rowAt(address);
  do {
    const own = scopes.splice(
      Math.max(
        0,
        scopes.findLastIndex(({ kind }) => kind !== 'block'),
      ),
    );
    frames.push(new SourceFrame(target, machine, own, line));
    line = own.at(0)?.callSite;
  } while (scopes.length > 0);
  return frames;
}

/** Where an address is for someone within some inlined calls: anything inlined more deeply counts as the line that calls it. */
export function lineWithin(
  { debugInfo }: Target,
  address: number,
  within: readonly Scope[],
): (SourceLine & { hidden: number }) | undefined {
  const calls = debugInfo.inlinedAt(address);
  const first = calls.findIndex((call, depth) => call !== within[depth]);
  const line = first < 0 ? debugInfo.rowAt(address) : calls[first].callSite;
  return line && { file: line.file, line: line.line, hidden: first < 0 ? 0 : calls.length - first };
}

export const isSameLine = (a: SourceLine | undefined, b: SourceLine | undefined): boolean =>
  a?.line === b?.line && a?.file === b?.file;
