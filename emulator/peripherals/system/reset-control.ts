import { Listeners } from '../../core/listeners';
import { Peripheral, type ChipServices } from '../../core/peripheral';
import type { PowerMode, ResetCause } from '../../core/power';
import { defineBlock } from '../../core/register-declaration';
import { named } from '../shared';
import { SoftwareWatchdog, WATCHDOG_PERIODS } from '../timers/software-watchdog';
import { Timebase } from '../timers/timebase';
import { modePins, ModePins } from './mode-pins';

/** Assumed: the waits for STCR.OS, as powers of two of the base clock. */
const STABILISATION_WAITS = [1, 11, 16, 22];

export const resetControl = defineBlock({
  title: 'Reset and standby',
  chapter: 9,
  place: () => ({ name: 'RESET', base: 0x480 }),
  registers: {
    RSRR: {
      offset: 0,
      bits: 8,
      summary: 'Reset cause, and software watchdog period',
      reset: 0x80,
      restoredBy: 'power-on',
      access: 'read-to-clear',
      fields: {
        INIT: { at: 7, summary: 'Reset by the INITX pin or at power-on' },
        HSTB: { at: 6, summary: 'Reset by hardware standby' },
        WDOG: { at: 5, summary: 'Reset by a watchdog' },
        ERST: { at: 4, summary: 'Reset by the RSTX pin or the clock supervisor' },
        SRST: { at: 3, summary: 'Reset by software' },
        LINIT: { at: 2, summary: 'Reset by low voltage' },
        WT: {
          at: [1, 0],
          summary: 'Software watchdog period',
          values: named(WATCHDOG_PERIODS, (power) => `2^${power} base clocks`),
          access: 'R/W',
          restoredBy: 'RST',
        },
      },
    },
    STCR: {
      offset: 1,
      bits: 8,
      summary: 'Standby control',
      reset: 0x33, // Assumed.
      restoredBy: 'INIT',
      fields: {
        STOP: { at: 7, summary: 'Enter stop mode', restoredBy: 'RST' },
        SLEEP: { at: 6, summary: 'Enter sleep mode', restoredBy: 'RST' },
        HIZ: { at: 5, summary: 'Let the pins float in stop mode' },
        SRST: { at: 4, summary: 'Software reset, when 0 is written', access: 'trigger-on-0' },
        OS: {
          at: [3, 2],
          summary: 'Oscillation stabilisation wait',
          values: named(STABILISATION_WAITS, (power) => `2^${power} base clocks`),
          restoredBy: 'power-on',
        },
        OSCD2: { at: 1, summary: 'Halt the sub oscillator in stop mode' },
        OSCD1: { at: 0, summary: 'Halt the main oscillator in stop mode' },
      },
    },
  },
});

/** Reset causes, software reset, and the ways into and out of sleep and stop (manual chapters 9, 10 and 18). */
export class ResetControl extends Peripheral<typeof resetControl.registers> {
  /** Stop mode may have let go of the pins, or given them back. */
  readonly pinsChanged = new Listeners();
  private readonly timebase = this.chip.all(Timebase)[0];
  private readonly resetPin = this.chip.pins.get('INITX').input;
  private readonly stabilised = this.alarm('stabilised', this.chip.clocks.base, () => this.chip.power.enter('run'));

  constructor(chip: ChipServices) {
    super(chip, resetControl, 0);
    const { RSRR, STCR } = this.registers;
    RSRR.onWrite = () => chip.all(SoftwareWatchdog)[0].start(RSRR.WT);
    STCR.onWrite = () => {
      if (!STCR.SRST) this.requestReset('software', 'Firmware resets the chip, by STCR.SRST.');
      else if (!this.timebase.synchronousStandby) this.standBy();
    };
    STCR.onRead = () => this.standBy();
    chip.power.modeChanged.add((previous) => {
      this.follow(previous);
      if (STCR.HIZ && (previous === 'stop' || chip.power.mode === 'stop')) this.pinsChanged.emit();
    });
    // The chip is reset as the pin falls, and once more as it rises, which is when the mode pins count.
    this.resetPin.onLevel((level, previous) => {
      if (level === 0 || previous === 0) this.requestReset('INITX', 'The INITX pin resets the chip.');
    });
  }

  /** What stop mode does to the oscillators and the pins, while it lasts. */
  get halts(): { main: boolean; sub: boolean } {
    const { OSCD1, OSCD2 } = this.registers.STCR;
    const stopped = this.chip.power.mode === 'stop';
    return { main: stopped && OSCD1 === 1, sub: stopped && OSCD2 === 1 };
  }

  get floatsPins(): boolean {
    return this.chip.power.mode === 'stop' && this.registers.STCR.HIZ === 1;
  }

  override reset(cause: ResetCause): void {
    super.reset(cause);
    const { RSRR, STCR } = this.registers;
    if (cause === 'software') RSRR.SRST = 1;
    if (cause === 'software watchdog') RSRR.WDOG = 1;
    if (cause === 'low voltage') RSRR.LINIT = 1;
    if (cause === 'clock supervisor') RSRR.ERST = 1;
    // Assumed: it shows as the INITX pin does, and HWWD.CPUF tells the two apart.
    if (cause === 'hardware watchdog') RSRR.INIT = 1;
    if (cause === 'hardware watchdog' || cause === 'clock supervisor') STCR.OS = 0;

    // At power-on the INITX pin is held until the oscillator is stable, so time starts after the wait.
    if (this.resetPin.level === 0 || modePins(this.chip.pins) === ModePins.FlashProgrammer)
      this.chip.power.enter('held');
    else if (cause === 'software' || cause === 'power-on') this.chip.power.enter('run');
    else this.waitForOscillator();
  }

  private requestReset(cause: ResetCause, reason: string): void {
    const { diagnostics, power } = this.chip;
    diagnostics.note(`${cause} reset`, reason, diagnostics.currentSite());
    power.requestReset(cause);
  }

  private standBy(): void {
    const { STOP, SLEEP } = this.registers.STCR;
    if (STOP || SLEEP) this.chip.power.enter(STOP ? 'stop' : 'sleep');
  }

  private follow(previous: PowerMode): void {
    if (previous !== 'sleep' && previous !== 'stop') return;
    this.registers.STCR.STOP = this.registers.STCR.SLEEP = 0;
    if (this.chip.power.mode === 'stabilising') this.waitForOscillator();
  }

  private waitForOscillator(): void {
    this.chip.power.enter('stabilising');
    this.timebase.clear();
    this.stabilised.after(2 ** STABILISATION_WAITS[this.registers.STCR.OS]);
  }
}
