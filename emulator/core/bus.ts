import { Slot } from '../cpu/registers';
import { partOfWord, type AccessMonitor, type BusDevice, type DataAccess, type FlashProgrammer } from './bus-parts';
import type { Clock } from './clock';
import type { ClockTree } from './clock-tree';
import type { Diagnostics } from './diagnostics';
import { FlashTiming } from './flash-timing';
import { formatAddress } from './format';
import { IO_SPACE_SIZE, type IoSpace } from './io-space';
import { Listeners } from './listeners';
import { Page, Paging, type AccessSize, type Memory } from './memory';
import type { ReadKind } from './register';

/** Assumed: an access to any register takes this many CLKP cycles. */
const PERIPHERAL_ACCESS_TICKS = 2;

const align = (address: number, size: AccessSize): number => (address & -size) >>> 0;

/**
 * The address space as the CPU sees it. Halfword and word accesses ignore the low address bits.
 * The methods named for a size are the interpreter's: they go straight to memory where the page allows it.
 */
export class Bus {
  readonly flashTiming = new FlashTiming(this.memory.store.buffer);
  readonly devices: BusDevice[] = [];
  /** After a change to either of these, to the flash's status or to its waits, call `refreshPages`. */
  programmer?: FlashProgrammer;
  monitor?: AccessMonitor;
  /** Whether fetches and accesses can do without either. */
  isPlain = true;
  /** Set while the DMA controller has the bus. */
  dmaIsMaster = false;
  /** After each access that has come through the bus. Those to memory do only where a page has a trap. */
  readonly accessed = new Listeners<[DataAccess]>();
  /** An access has found nothing. */
  readonly missed = new Listeners<[describe: () => string]>();

  private readonly pages: Uint8Array;
  private readonly bytes: Uint8Array;
  private readonly halves: Uint16Array;
  private readonly words: Int32Array;
  /** Words that read as something else than the memory beneath them. */
  private readonly fixedWords = new Map<number, number>();
  private pagesReflect = '';

  constructor(
    readonly memory: Memory,
    private readonly io: IoSpace,
    private readonly clocks: ClockTree,
    private readonly diagnostics: Diagnostics,
    /** Says why nothing answers at an address. */
    private readonly explainGap: (address: number) => string,
  ) {
    ({ pages: this.pages, bytes: this.bytes, halves: this.halves, words: this.words } = memory);
  }

  readWord(address: number): number {
    return this.pages[address >>> Paging.Shift] & Page.Read ? this.words[address >>> 2] : this.read(address, 4) | 0;
  }

  readHalf(address: number): number {
    return this.pages[address >>> Paging.Shift] & Page.Read ? this.halves[(address >>> 1) ^ 1] : this.read(address, 2);
  }

  readByte(address: number): number {
    return this.pages[address >>> Paging.Shift] & Page.Read ? this.bytes[address ^ 3] : this.read(address, 1);
  }

  writeWord(address: number, value: number): void {
    if (this.pages[address >>> Paging.Shift] & Page.Write) this.words[address >>> 2] = value;
    else this.write(address, 4, value);
  }

  writeHalf(address: number, value: number): void {
    if (this.pages[address >>> Paging.Shift] & Page.Write) this.halves[(address >>> 1) ^ 1] = value;
    else this.write(address, 2, value);
  }

  writeByte(address: number, value: number): void {
    if (this.pages[address >>> Paging.Shift] & Page.Write) this.bytes[address ^ 3] = value;
    else this.write(address, 1, value);
  }

  isExecutable(address: number): boolean {
    if (this.memory.isFlash(address)) return this.programmer?.status(address, true) === undefined;
    return this.memory.contains(address) || this.deviceAt(address) !== undefined;
  }

  /** Whether code could ever be at an address: it is memory, or free for a chip select. */
  mayHoldCode(address: number): boolean {
    return this.memory.contains(address) || (this.devices.length > 0 && address >= IO_SPACE_SIZE);
  }

  /** A halfword of code. */
  fetch(address: number): number {
    return this.pages[address >>> Paging.Shift] & Page.Present
      ? this.halves[(address >>> 1) ^ 1]
      : this.peek(address, 2);
  }

  /** The cycles to wait for an instruction with `extension` bytes after its opcode. */
  fetchWaits(address: number, extension: number, cycle: number): number {
    const page = this.pages[address >>> Paging.Shift];
    if (!(page & Page.Timed)) return page & Page.Present ? 0 : this.externalFetchWaits(address >>> 0, extension);
    if (this.flashTiming.isCached(address)) return 0;
    const waits = this.flashTiming.fetch(address, cycle);
    return extension === 0 ? waits : waits + this.flashTiming.fetch(address + extension, (cycle + waits + 1) | 0);
  }

  read(unaligned: number, size: AccessSize, kind: ReadKind = 'read'): number {
    const address = align(unaligned, size);
    const value = this.readFromAnywhere(address, size, kind);
    if (kind === 'peek' || !(this.monitor ?? this.accessed.any)) return value;
    const access = { address, size, kind, value, byDma: this.dmaIsMaster };
    this.monitor?.(access);
    this.accessed.emit(access);
    return value;
  }

  readToModify(address: number, size: AccessSize): number {
    return this.read(address, size, 'modify');
  }

  peek(address: number, size: AccessSize): number {
    return this.read(address, size, 'peek');
  }

  write(unaligned: number, size: AccessSize, value: number): void {
    const address = align(unaligned, size);
    if (this.monitor && !this.monitor({ address, size, kind: 'write', value, byDma: this.dmaIsMaster })) return;
    if (this.memory.isFlash(address)) {
      this.programmer?.command(address, size, value);
    } else if (this.memory.contains(address)) {
      this.memory.write(address, size, value);
    } else if (this.io.covers(address, size)) {
      this.wait(PERIPHERAL_ACCESS_TICKS, this.clocks.peripheral);
      this.io.write(address, size, value);
    } else {
      const device = this.deviceAt(address);
      if (device) device.write(address, size, value, false);
      else this.reportGap('Write to', address);
    }
    if (this.accessed.any) this.accessed.emit({ address, size, kind: 'write', value, byDma: this.dmaIsMaster });
  }

  poke(unaligned: number, size: AccessSize, value: number): void {
    const address = align(unaligned, size);
    if (this.memory.contains(address)) this.memory.write(address, size, value);
    else if (this.io.covers(address, size)) this.io.poke(address, size, value);
    else this.deviceAt(address)?.write(address, size, value, true);
  }

  /** Whether there is memory at an address, on the chip or behind it. */
  isMemory(address: number): boolean {
    return this.memory.contains(address) || this.deviceAt(address) !== undefined;
  }

  /** Makes a word of flash read as the given value or, without one, as itself again. */
  fixWord(address: number, value: number | undefined): void {
    if (value === undefined) this.fixedWords.delete(address);
    else this.fixedWords.set(address, value);
    this.refreshPages();
  }

  /** Takes the short cuts off the pages whose accesses now need the bus, and gives them back to the others. */
  refreshPages(): void {
    const isMonitored = this.monitor !== undefined;
    const showsStatus = this.programmer?.showsStatus ?? false;
    const isTimed = this.flashTiming.waits > 0;
    const reflect = [isMonitored, showsStatus, isTimed, this.fixedWords.size].join();
    if (reflect === this.pagesReflect) return;
    this.pagesReflect = reflect;
    this.isPlain = !isMonitored && !showsStatus;

    const flash =
      (isMonitored || showsStatus ? 0 : Page.Fetch | (isTimed ? Page.TimedRead : Page.Read)) |
      (isTimed ? Page.Timed : 0);
    const ram = isMonitored ? 0 : Page.Fetch | Page.Read | Page.Write;
    for (const { kind, start, size } of this.memory.regions) {
      const changed = Page.Fetch | Page.Read | Page.Write | Page.Timed | Page.TimedRead;
      this.memory.grant(start, size, changed, kind === 'flash' ? flash : ram);
    }
    for (const address of this.fixedWords.keys()) this.memory.grant(address, 4, Page.Read | Page.TimedRead, 0);
  }

  /** The CPU cycles that some ticks of another clock take, beyond the one that the instruction table has counted. */
  extraCycles(ticks: number, clock: Clock): number {
    // The margin keeps an exact ratio from being rounded up. With no clocks at all, the ratio is not a number.
    return Math.max(0, Math.ceil((ticks * this.clocks.cpu.frequency) / clock.frequency - 1e-9) - 1) || 0;
  }

  /** Makes the current access last some ticks of a clock. */
  wait(ticks: number, clock: Clock): void {
    this.memory.cpuSlots[Slot.Cost] += this.extraCycles(ticks, clock);
  }

  /** The wait cycles of the accesses that an action makes. */
  waitsOf(action: () => void): number {
    const { cpuSlots } = this.memory;
    cpuSlots[Slot.Cost] = 0;
    action();
    return cpuSlots[Slot.Cost];
  }

  private deviceAt(address: number): BusDevice | undefined {
    return address < IO_SPACE_SIZE ? undefined : this.devices.find((device) => device.covers(address));
  }

  /** Assumed: an address where nothing answers reads 0. */
  private readFromAnywhere(address: number, size: AccessSize, kind: ReadKind): number {
    if (this.memory.isFlash(address)) return this.readFlash(address, size, kind);
    if (this.memory.contains(address)) return this.memory.read(address, size);
    if (this.io.covers(address, size)) {
      if (kind !== 'peek') this.wait(PERIPHERAL_ACCESS_TICKS, this.clocks.peripheral);
      return this.io.read(address, size, kind);
    }
    const device = this.deviceAt(address);
    if (!device && kind !== 'peek') this.reportGap('Read from', address);
    return device?.read(address, size, kind) ?? 0;
  }

  /** A peek sees the data, even while the CPU would see a status. */
  private readFlash(address: number, size: AccessSize, kind: ReadKind): number {
    if (kind !== 'peek') this.memory.cpuSlots[Slot.Cost] += this.flashTiming.read(address);
    const status = kind === 'peek' ? undefined : this.programmer?.status(address, false);
    const word = this.fixedWords.get(address & ~3) ?? status;
    return word === undefined ? this.memory.read(address, size) : partOfWord(word, address, size);
  }

  private externalFetchWaits(address: number, extension: number): number {
    let waits = 0;
    for (let offset = 0; offset <= extension; offset += 2)
      waits += this.deviceAt(address + offset)?.fetchWaits(address + offset) ?? 0;
    return waits;
  }

  private reportGap(access: string, address: number): void {
    const describe = (): string => `${access} ${formatAddress(address)}: ${this.explainGap(address)}`;
    this.diagnostics.warn('unmapped', describe);
    this.missed.emit(describe);
  }
}
