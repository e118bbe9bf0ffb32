import { Clock } from '../../core/clock';
import { toLevel, type Level } from '../../core/drive';
import { packBits } from '../../core/interrupt-lines';
import { Listeners } from '../../core/listeners';
import { Peripheral, type ChipServices } from '../../core/peripheral';
import { howToRoute } from '../../core/pin-functions';
import type { Alarm } from '../../core/scheduler';
import type { LineSettings, SerialReceiver } from '../../core/serial-format';
import { vectorOf } from '../../core/vectors';
import { GATE_HINT } from '../ports/input-gate';
import { IDLE_USART, UsartLine, type UsartState } from './usart-line';
import { UsartReceiver } from './usart-receiver';
import { hasFifos, Mode, usart } from './usart-registers';
import { UsartTransmitter } from './usart-transmitter';

const SCR_AD = 0x08;
const SCR_RXE = 0x02;
const ESCR_SIOP = 0x04;
/** How long a terminal should let firmware finish its set-up after it has enabled the receiver, in seconds. */
const SETTLING_TIME = 0.002;

/** A LIN-USART: asynchronous, synchronous and LIN, with real bit timing on its pins (manual chapter 32). */
export class Usart extends Peripheral<typeof usart.registers, UsartState> implements SerialReceiver {
  readonly listening = new Listeners<[afterSeconds: number]>();

  private readonly input = this.chip.pins.of(`SIN${this.channel}`);
  private readonly clockInput = this.chip.pins.of(`SCK${this.channel}`).input;
  private readonly dataOutput = this.chip.pins.output(`SOT${this.channel}`);
  private readonly clockOutput = this.chip.pins.output(`SCK${this.channel}`);
  private readonly syncOutput = this.chip.pins.output(`LSYN${this.channel}`);
  private readonly transmitInterrupt = this.interruptLine(`USART ${this.channel} TX`);
  private readonly receiveInterrupt = this.chip.interrupts.line(vectorOf(`USART ${this.channel} RX`), {
    hasFailed: () => this.hasError,
  });

  private readonly pinClock = this.chip.states.add(`clock.SCK${this.channel}`, new Clock('SCK', this.chip.scheduler));
  private readonly listenToClock = this.switchedInput(
    (level, previous) => previous !== null && this.onClockEdge(level),
  );
  private readonly bitAlarms: Alarm[] = [];
  private readonly line = new UsartLine(
    this.registers,
    { internal: this.chip.clocks.peripheral, external: this.pinClock },
    () => this.state,
    (name, ring) => this.bitAlarm(name, ring),
  );
  private readonly receiver = new UsartReceiver(this.line, this.input.input, () => this.fifo?.ERX === 1);
  private readonly transmitter = new UsartTransmitter(this.line, () => {
    this.receiver.followOwnClock();
    this.checkOutput();
  });
  private readonly fifo = hasFifos(this.channel) ? this.registers.FCR : undefined;
  private site: number | undefined;

  constructor(chip: ChipServices, channel: number) {
    super(chip, usart, channel, IDLE_USART);
    this.connectControls();
    this.connectData();
    this.input.input.onLevel(this.sampled(() => this.receiver.onEdge()));
  }

  get isInUse(): boolean {
    return (this.registers.SCR.RXE | this.registers.SCR.TXE) === 1 && !this.line.role;
  }

  expects(): LineSettings | undefined {
    const { role, clock, format, ticksPerBit } = this.line;
    if (!this.registers.SCR.RXE || role || clock.frequency === 0) return undefined;
    return { format, baudRate: clock.frequency / ticksPerBit };
  }

  override update(): void {
    const { SSR, ESCR, ECCR } = this.registers;
    const { line, receiver, transmitter, fifo } = this;
    // Assumed: the FIFO interrupts once it holds more than its trigger level.
    const hasData = receiver.count > (fifo?.ERX ? fifo.RXL : 0);
    this.receiveInterrupt.set(
      packBits(hasData || this.hasError, ESCR.LBD, ECCR.BIE & ECCR.RBI & ECCR.TBI),
      packBits(SSR.RIE, ESCR.LBIE, ECCR.BIE),
    );
    this.transmitInterrupt.set(SSR.TDRE, SSR.TIE);
    this.dataOutput.drive = transmitter.dataOutput;
    this.clockOutput.drive = transmitter.clockOutput;
    this.syncOutput.drive = toLevel(receiver.isInSyncField);
    this.listenToClock(line.usesClockPin ? this.clockInput : undefined);
    for (const alarm of this.bitAlarms) alarm.at(alarm.tick, line.clock);
  }

  private get hasError(): boolean {
    const { PE, ORE, FRE } = this.registers.SSR;
    return (PE | ORE | FRE) === 1;
  }

  /** An alarm that moves to whichever clock times the bits. */
  private bitAlarm(name: string, ring: () => void): Alarm {
    const alarm = this.alarm(name, this.chip.clocks.peripheral, ring);
    this.bitAlarms.push(alarm);
    return alarm;
  }

  private connectControls(): void {
    const { SCR, SMR, SSR, ESCR, ECCR, BGR } = this.registers;
    const { line, receiver, transmitter } = this;
    const checkInput = this.lastingProblem(() =>
      SCR.RXE && !this.input.setting.inputEnabled
        ? `USART ${this.channel} cannot receive, because ${GATE_HINT}.`
        : undefined,
    );
    SCR.onWrite = (previous) => {
      if (SCR.CRE) SSR.PE = SSR.ORE = SSR.FRE = 0;
      if (!SCR.RXE) receiver.stop();
      transmitter.awaitBitClock();
      receiver.followOwnClock();
      if (!SCR.RXE || previous & SCR_RXE) return;
      checkInput();
      this.listening.emit(SETTLING_TIME);
    };
    SMR.onWrite = () => {
      if (SMR.UPCL || this.hasOtherClock) this.abort();
      if (SMR.REST) line.restartBitClock();
      receiver.followOwnClock();
    };
    ECCR.onWrite = () => {
      if (this.hasOtherClock) this.abort();
      if (ECCR.LBR && SMR.MD === Mode.Lin) transmitter.sendBreak();
    };
    ESCR.onWrite = () => receiver.followOwnClock();
    BGR.onWrite = () => line.restartBitClock();

    // Three things read as something else than was written. A debugger is shown the setting.
    SCR.live = (kind) =>
      kind === 'read' && SMR.MD === Mode.Multiprocessor
        ? (SCR.value & ~SCR_AD) | (this.state.addressBit * SCR_AD)
        : SCR.value;
    BGR.live = (kind) => BGR.B - (kind === 'read' ? (line.clock.ticks - this.state.baudOrigin) % line.ticksPerBit : 0);
    ESCR.live = (kind) => (kind === 'modify' ? ESCR.value : (ESCR.value & ~ESCR_SIOP) | (receiver.level * ESCR_SIOP));
  }

  private connectData(): void {
    const { RDR, TDR, FSR } = this.registers;
    const { fifo } = this;
    TDR.onWrite = () => {
      this.site = this.chip.diagnostics.currentSite();
      this.transmitter.take(TDR.value, fifo?.ETX === 1);
    };
    RDR.onRead = this.reaction(() => this.receiver.moveUp());
    if (fifo) FSR.live = (): number => (fifo.SVD ? this.state.toSend.length : this.receiver.count);
  }

  /** Whether a write has just changed what the bits are timed by. */
  private get hasOtherClock(): boolean {
    return this.bitAlarms[0].clock !== this.line.clock;
  }

  /** Assumed: UPCL, or a change of clock, drops both frames, both FIFOs and every status flag, but no setting. */
  private abort(): void {
    this.receiver.abort();
    this.transmitter.abort();
    if (this.hasOtherClock || this.line.usesClockPin) this.line.restartBitClock();
    for (const alarm of this.bitAlarms) alarm.at(null, this.line.clock);
  }

  /** Assumed: the edge that leaves the clock's rest level is the one counted. It begins a bit, and a slave samples at the other. */
  private onClockEdge(level: Level | null): void {
    if (level === this.registers.ESCR.SCES) {
      this.pinClock.step();
    } else if (level !== null && this.line.role === 'slave') {
      this.receiver.sample();
      this.transmitter.bitTaken();
    }
  }

  private checkOutput(): void {
    const { SMR } = this.registers;
    const signal = `SOT${this.channel}`;
    // A synchronous master may send only for the sake of the clock.
    if (SMR.SOE ? this.chip.pins.isRouted(signal) : this.line.role) return;
    const cause = (): string => (SMR.SOE ? howToRoute(signal) : `its output is off. Set ${SMR.name}.SOE`);
    this.chip.diagnostics.warn(signal, () => `USART ${this.channel} sends to nowhere, because ${cause()}.`, this.site);
  }
}
