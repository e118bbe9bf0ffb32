import { isWaveform, toLevel, type Level } from '../../core/drive';
import { range, twoDigits } from '../../core/format';
import { Peripheral, type ChipServices } from '../../core/peripheral';
import { cmosThresholds, type PinSetting } from '../../core/pin';
import {
  ANALOG_OUTPUTS,
  directionOf,
  isOpenDrain,
  LAST_BUS_PORT,
  PIN_FUNCTIONS,
  pinName,
} from '../../core/pin-functions';
import type { ResetCause } from '../../core/power';
import type { Register } from '../../core/register';
import { defineBlock, type RegisterDeclaration } from '../../core/register-declaration';
import type { Wire } from '../../core/wire';
import { fieldsFor } from '../shared';
import { ResetControl } from '../system/reset-control';
import { GATE_HINT, InputGate } from './input-gate';

/** A register with one bit for each pin. */
function perPin(offset: number, summary: string, [off, on]: [string, string]): RegisterDeclaration {
  const fields = fieldsFor(8, (bit) => [`D${bit}`, { at: bit, summary: `Pin ${bit}`, values: { 0: off, 1: on } }]);
  return { offset, bits: 8, summary, fields };
}

/** By EPILR and PILR: CMOS, automotive, TTL, and CMOS of type B. Assumed: which setting is which. */
const thresholdsAt = (supply: number): PinSetting['thresholds'][] => [
  cmosThresholds(supply),
  [0.5 * supply, 0.8 * supply],
  [0.8, 2.1],
  [0.2 * supply, 0.8 * supply],
];

export const port = defineBlock({
  title: 'I/O port',
  chapter: 30,
  place: (channel) => ({ name: `PORT${twoDigits(channel)}`, base: channel, suffix: twoDigits(channel) }),
  registers: {
    PDR: perPin(0, 'Data: the latch of each output, the pin of each input', ['low', 'high']),
    PDRD: { ...perPin(0xd00, 'The pins, whatever their direction', ['low', 'high']), access: 'R' },
    DDR: perPin(0xd40, 'Direction', ['input', 'output']),
    PFR: perPin(0xd80, 'Function', ['port', 'peripheral']),
    EPFR: perPin(0xdc0, 'Choice of peripheral', ['first', 'second']),
    PODR: perPin(0xe00, 'Output strength', ['5 mA', '2 mA']),
    PILR: perPin(0xe40, 'Input level', ['CMOS', 'automotive']),
    EPILR: perPin(0xe80, 'Extra input level', ['as PILR', 'TTL, or CMOS type B']),
    PPER: perPin(0xec0, 'Pull resistor', ['off', 'on']),
    PPCR: { ...perPin(0xf00, 'Pull direction', ['down', 'up']), reset: 0xff },
  },
});

/** Eight pins, each a plain input or output, or switched to a peripheral (manual chapter 30). */
export class Port extends Peripheral<typeof port.registers> {
  private readonly pins = range(8).map((bit) => this.chip.pins.get(pinName(this.channel, bit)));
  private readonly thresholds = thresholdsAt(this.chip.wiring.supply);
  private readonly gate = this.chip.all(InputGate)[0];
  private readonly busInUse = this.chip.pins.output('external bus');
  private readonly standby = this.chip.all(ResetControl)[0];

  constructor(chip: ChipServices, channel: number) {
    super(chip, port, channel);
    const { PDR, PDRD, DDR } = this.registers;
    // Assumed: a read-modify-write instruction reads the latch, so that it leaves the other bits of it alone.
    PDR.live = (kind) => (kind === 'modify' ? PDR.value : (PDR.value & DDR.value) | (this.levels & ~DDR.value));
    PDRD.live = () => this.levels;
    PDR.onRead = (kind) => {
      if (kind === 'read' && DDR.value === 0) this.checkGate(PDR);
    };
    PDRD.onRead = () => this.checkGate(PDRD);
    PDR.isSteady = PDRD.isSteady = () => !this.pins.some(({ input }) => isWaveform(input.drive));

    PIN_FUNCTIONS[channel].forEach((signals, bit) => {
      const pin = this.pins[bit];
      for (const signal of signals)
        if (signal) this.sourceOf(signal).followers.add(() => pin.setting.signal === signal && this.updatePin(bit));
    });
    this.gate.changed.add(() => this.update());
    if (channel <= LAST_BUS_PORT) this.busInUse.followers.add(() => this.update());
    this.standby.pinsChanged.add(() => this.update());
  }

  override reset(cause: ResetCause): void {
    super.reset(cause);
    if (this.channel <= LAST_BUS_PORT) this.registers.PFR.value = this.channel === LAST_BUS_PORT ? 0x7f : 0xff;
  }

  override update(): void {
    for (let bit = 0; bit < 8; bit++) this.updatePin(bit);
  }

  /** Assumed: a floating input reads 0. */
  private get levels(): number {
    return this.pins.reduce((levels, pin, bit) => levels | ((pin.input.level ?? 0) << bit), 0);
  }

  private sourceOf(signal: string): Wire {
    return this.chip.pins.output(ANALOG_OUTPUTS[signal] ?? signal);
  }

  private updatePin(bit: number): void {
    const { PDR, DDR, PFR, EPFR, PPER, PPCR, PILR, EPILR } = this.registers;
    const bitOf = (register: Register): Level => toLevel((register.value >> bit) & 1);
    const pin = this.pins[bit];

    const [first, second = first] = PIN_FUNCTIONS[this.channel][bit];
    const isSwitched = bitOf(PFR) && (this.channel > LAST_BUS_PORT || this.busInUse.drive);
    const signal = isSwitched ? (bitOf(EPFR) ? second : first) : undefined;
    const direction = signal ? directionOf(signal) : bitOf(DDR) ? 'out' : 'in';
    const source = signal ? this.sourceOf(signal).drive : bitOf(PDR);

    let output = direction === 'in' || this.standby.floatsPins ? null : source;
    let pull: PinSetting['pull'] = bitOf(PPER) && direction !== 'analog' ? bitOf(PPCR) : null;
    // Assumed: an I2C line has its pull-up resistor, and the 0 V of a stopped D/A converter gives way to an input.
    if (signal && isOpenDrain(signal)) pull = 1;
    if (direction === 'analog' && source === 0) [output, pull] = [null, 0];

    const inputEnabled = direction !== 'analog' && this.gate.passes(pin.name);
    pin.setting = {
      signal,
      direction,
      output,
      pull,
      inputEnabled,
      thresholds: this.thresholds[2 * bitOf(EPILR) + bitOf(PILR)],
    };
  }

  private checkGate(register: Register): void {
    if (!this.gate.isOpen)
      this.chip.diagnostics.warn('PORTEN', () => `${register.name} reads 0, because ${GATE_HINT}.`);
  }
}
