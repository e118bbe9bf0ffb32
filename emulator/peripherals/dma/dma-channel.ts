import type { Drive, Level } from '../../core/drive';
import { packBits } from '../../core/interrupt-lines';
import { Listeners } from '../../core/listeners';
import type { AccessSize } from '../../core/memory';
import { Peripheral, type ChipServices } from '../../core/peripheral';
import { dmaChannel, EndCode, ExternalSource, requestVector, TransferMode, TransferType } from './dma-registers';
import { FlyBy } from './fly-by';

/** The counters of a transfer under way. Firmware cannot see them: they reach the registers when it ends. */
interface Progress {
  source: number;
  destination: number;
  blocks: number;
  /** Units left in the current block. */
  units: number;
}

interface State {
  progress: Progress | null;
  /** A request by software or by an edge, kept until it is served. */
  requested: boolean;
  /** Whether a request is being served, and no new one is needed for the next unit. */
  serving: boolean;
  /** The last unit, for the DACKX and DEOP pins. */
  lastUnit: { start: number; cycles: number; wasFinal: boolean } | null;
}

const PAUSED = 4;
const DSS_SHIFT = 16;

/** One channel of the DMA controller (manual chapter 26). The controller decides when it has the bus. */
export class DmaChannel extends Peripheral<typeof dmaChannel.registers, State> {
  readonly changed = new Listeners();
  /** The controller fills this in. */
  isSuspended = (): boolean => false;

  private readonly interrupt = this.interruptLine('DMA controller');
  private readonly requestPin = this.chip.pins.of(`DREQ${this.channel}`).input;
  private readonly flyBy = new FlyBy(this.chip, this.channel);

  constructor(chip: ChipServices, channel: number) {
    super(chip, dmaChannel, channel, { progress: null, requested: false, serving: false, lastUnit: null });
    const { DMACA, DMACB } = this.registers;
    DMACA.onWrite = () => {
      if (!DMACA.DENB) this.abort();
      else if (DMACA.STRG) this.state.requested = true;
    };
    DMACB.isSteady = () => true;
    DMACB.live = () => DMACB.value | (DMACA.DENB && (DMACA.PAUS || this.isSuspended()) ? PAUSED << DSS_SHIFT : 0);
    DMACB.onWrite = () => (DMACB.DSS &= ~PAUSED);
    this.requestPin.onLevel(
      this.sampled((level) => {
        if (DMACA.DENB && DMACB.MOD !== TransferMode.Demand && level === this.activeLevel) this.state.requested = true;
      }),
    );
    chip.pins.of(`DEOTX${channel}`).input.onLevel(
      this.sampled((level) => {
        if (level === 0 && DMACA.DENB && chip.pins.isRouted(`DEOTX${channel}`)) this.finish(EndCode.StopRequest);
      }),
    );
  }

  /** Whether it is in the middle of a block, which no other channel may interrupt. */
  get isInBlock(): boolean {
    const { progress } = this.state;
    return this.wantsBus && progress !== null && progress.units < this.blockSize;
  }

  get wantsBus(): boolean {
    const { DMACA, DMACB } = this.registers;
    if (!DMACA.DENB || DMACA.PAUS) return false;
    if (this.state.serving || this.state.requested) return true;
    if (DMACB.MOD === TransferMode.Demand) return this.requestPin.level === this.activeLevel;
    return this.chip.interrupts.requests.includes(this.sourceVector ?? -1);
  }

  /** Moves one byte, halfword or word, and returns the cycles that this takes. */
  transferUnit(): number {
    const { DMACA, DMACB, DMASA, DMADA } = this.registers;
    const { bus, interrupts, clocks } = this.chip;
    const source = interrupts.dmaSource(this.sourceVector ?? -1);
    if (!this.state.serving && source?.hasFailed?.()) {
      this.finish(EndCode.StopRequest);
      return 1;
    }
    const progress = (this.state.progress ??= {
      source: DMASA.value,
      destination: DMADA.value,
      blocks: DMACA.DTC || 0x10000,
      units: this.blockSize,
    });
    const isNewRequest = !this.state.serving;
    Object.assign(this.state, { serving: true, requested: this.state.requested && !isNewRequest });

    const size = Math.min(4, 1 << DMACB.WS) as AccessSize;
    const cycles = (DMACB.TYPE === TransferType.TwoCycle ? 2 : 1) + bus.waitsOf(() => this.move(progress, size));
    if (isNewRequest) source?.acknowledge?.();
    const wasFinal = progress.blocks === 1 && progress.units === 1;
    this.state.lastUnit = { start: clocks.cpu.ticks, cycles, wasFinal };
    // What was written may have switched this very channel off.
    if (DMACA.DENB) this.advance(progress);
    return cycles;
  }

  /** Stops without an end code or an interrupt. */
  abort(): void {
    this.registers.DMACA.DENB = 0;
    this.writeBack(false);
    this.state.requested = false;
  }

  override update(): void {
    const { DSS, ERIE, EDIE } = this.registers.DMACB;
    const { pins, clocks } = this.chip;
    const { lastUnit } = this.state;
    this.interrupt.set(packBits(DSS === EndCode.Normal, DSS !== 0 && DSS !== EndCode.Normal), packBits(EDIE, ERIE));

    // Assumed: both pins are active low, for all but the last cycle of the unit.
    const pulse = (isActive: boolean | undefined): Drive =>
      lastUnit && isActive
        ? {
            kind: 'pulses',
            clock: clocks.cpu,
            start: lastUnit.start,
            width: Math.max(1, lastUnit.cycles - 1),
            period: 2 ** 52,
            first: 0,
          }
        : 1;
    const isFlyBy = (type: TransferType): boolean => this.registers.DMACB.TYPE === type;
    pins.output(`DACKX${this.channel}`).drive = pulse(true);
    pins.output(`DEOP${this.channel}`).drive = pulse(lastUnit?.wasFinal);
    if (isFlyBy(TransferType.ToDevice)) pins.output('IOWRX').drive = pulse(true);
    if (isFlyBy(TransferType.FromDevice)) pins.output('IORDX').drive = pulse(true);
    this.changed.emit();
  }

  private get blockSize(): number {
    return this.registers.DMACB.MOD === TransferMode.Demand ? 1 : this.registers.DMACA.BLK || 16;
  }

  /** The level of DREQ that requests, or that its edge leads to. */
  private get activeLevel(): Level | undefined {
    const { IS } = this.registers.DMACA;
    return IS === ExternalSource.High ? 1 : IS === ExternalSource.Low ? 0 : undefined;
  }

  private get sourceVector(): number | undefined {
    return requestVector(this.registers.DMACA.IS, this.registers.DMACA.EIS);
  }

  private move({ source, destination }: Progress, size: AccessSize): void {
    const { bus } = this.chip;
    const { TYPE } = this.registers.DMACB;
    // Assumed: a fly-by transfer takes its one address, that of the memory, from DMADA.
    if (TYPE === TransferType.ToDevice) this.flyBy.send(bus.read(destination, size), size);
    else if (TYPE === TransferType.FromDevice) bus.write(destination, size, this.flyBy.receive(size));
    else bus.write(destination, size, bus.read(source, size));
  }

  private advance(progress: Progress): void {
    const { SADM, SASZ, DADM, DASZ, MOD } = this.registers.DMACB;
    progress.source += SADM ? -SASZ : SASZ;
    progress.destination += DADM ? -DASZ : DASZ;
    if (--progress.units === 0) {
      progress.units = this.blockSize;
      progress.blocks--;
      this.state.serving = MOD === TransferMode.Burst;
    }
    if (progress.blocks === 0) this.finish(EndCode.Normal);
    else if ([progress.source, progress.destination].some((address) => address < 0 || address >= 2 ** 32))
      this.finish(EndCode.AddressError);
  }

  /** With its count reloaded, a channel that ends normally stays enabled, and waits for the next request. */
  private finish(code: EndCode): void {
    const { DMACB } = this.registers;
    DMACB.DSS = code;
    this.writeBack(code === EndCode.Normal);
    if (code !== EndCode.Normal || !DMACB.DTCR) this.abort();
  }

  private writeBack(reloads: boolean): void {
    const { DMACA, DMACB, DMASA, DMADA } = this.registers;
    const { progress } = this.state;
    Object.assign(this.state, { progress: null, serving: false });
    if (!progress) return;
    if (!(reloads && DMACB.DTCR)) DMACA.DTC = progress.blocks;
    if (!(reloads && DMACB.SADR)) DMASA.value = progress.source;
    if (!(reloads && DMACB.DADR)) DMADA.value = progress.destination;
  }
}
