import type { DataAccess } from '../../emulator/core/bus-parts';
import { formatAddress, hex } from '../../emulator/core/format';
import { Trap } from '../../emulator/core/memory';
import { vectorName } from '../../emulator/core/vectors';
import { Vector } from '../../emulator/cpu/exceptions';
import type { Target } from '../../inspector/target';
import type { ExceptionFilter } from './binding';
import type { Site } from './breakpoints';

export interface Trip {
  readonly sites: readonly Site[];
  readonly describe: () => string;
  /** Whether it comes of an alarm, and so is over by the time that a run reaches its instant. */
  readonly isInstant: boolean;
}

const sizeOf = ({ breakpoint: { request } }: Site): number => (request.kind === 'data' ? request.size : 0);

/** Watches one chip for what data breakpoints and exception filters wait for. */
export class Tripwires {
  private data: readonly Site[] = [];
  private exceptions: readonly Site[] = [];
  private readonly onAccess = (access: DataAccess): void => this.checkAccess(access);

  constructor(
    private readonly target: Target,
    private readonly trip: (trip: Trip) => void,
  ) {
    const { chip } = target;
    chip.wasReset.add((cause, pc) => {
      const describe = (): string => `Reset by ${cause}, with the CPU at ${this.nameOf(pc)}.`;
      this.checkException(cause.endsWith('watchdog') ? ['watchdog', 'reset'] : ['reset'], 0, describe, true);
    });
    chip.bus.missed.add((describe) => this.checkException(['unmapped'], 0, describe, chip.bus.dmaIsMaster));
    chip.cpu.exceptions.entering.add((vector) => {
      if (this.exceptions.length === 0) return;
      const name =
        vector === Vector.Protection ? 'Protection violation' : (vectorName(vector) ?? `Interrupt ${vector}`);
      const describe = (): string => `${name}, with the CPU at ${this.nameOf(chip.cpu.pc)}.`;
      if (vector === Vector.Protection) this.checkException(['protection'], 0, describe);
      if (vector === Vector.UndefinedInstruction) this.checkException(['undefined'], 0, describe);
      this.checkException(['interrupt'], vector, describe);
    });
  }

  set(sites: readonly Site[]): void {
    const { memory, bus } = this.target.chip;
    for (const site of this.data) memory.trap(site.address, sizeOf(site), Trap.DataBreakpoint, false);
    this.data = sites.filter((site) => sizeOf(site) > 0);
    this.exceptions = sites.filter((site) => sizeOf(site) === 0);
    for (const site of this.data) memory.trap(site.address, sizeOf(site), Trap.DataBreakpoint, true);
    if (this.data.length > 0) bus.accessed.add(this.onAccess);
    else bus.accessed.remove(this.onAccess);
  }

  private nameOf(address: number): string {
    return this.target.debugInfo.nameOf(address) ?? formatAddress(address);
  }

  private checkException(filters: ExceptionFilter[], vector: number, describe: () => string, isInstant = false): void {
    const sites = this.exceptions.filter(
      ({ address, breakpoint: { request } }) =>
        request.kind === 'exception' && filters.includes(request.filter) && address === vector,
    );
    if (sites.length > 0) this.trip({ sites, describe, isInstant });
  }

  private checkAccess({ address, size, kind, value, byDma }: DataAccess): void {
    const ignored = kind === 'write' ? 'read' : 'write';
    for (const site of this.data) {
      const { request } = site.breakpoint;
      if (
        request.kind !== 'data' ||
        request.access === ignored ||
        address >= site.address + request.size ||
        address + size <= site.address
      )
        continue;
      const what = `${hex(value & (2 ** (8 * size) - 1), 2 * size)} ${kind === 'write' ? 'is written to' : 'is read from'}`;
      const offset = address > site.address ? `+${address - site.address}` : '';
      const describe = (): string =>
        `${what} ${request.name}${offset} by ${byDma ? 'DMA' : this.nameOf(this.target.chip.cpu.pc)}.`;
      this.trip({ sites: [site], describe, isInstant: byDma });
    }
  }
}
