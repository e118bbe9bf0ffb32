import { Listeners } from '../../core/listeners';
import { Peripheral, type ChipServices } from '../../core/peripheral';
import type { ResetCause } from '../../core/power';
import { defineBlock } from '../../core/register-declaration';
import { completesKey, named, nextPeriod } from '../shared';

/** Powers of two of the base clock. Assumed, but for the first. */
const INTERVALS = [11, 12, 13, 22, 23, 24, 25, 26];

export const timebase = defineBlock({
  title: 'Timebase timer',
  chapter: 19,
  place: () => ({ name: 'TIMEBASE', base: 0x482 }),
  registers: {
    TBCR: {
      offset: 0,
      bits: 8,
      summary: 'Timebase timer control',
      fields: {
        TBIF: { at: 7, summary: 'The interval has passed', access: 'flag' },
        TBIE: { at: 6, summary: 'Interrupt on TBIF' },
        TBC: {
          at: [5, 3],
          summary: 'Interval',
          values: named(INTERVALS, (power) => `2^${power} base clocks`),
          restoredBy: 'INIT',
        },
        SYNCR: { at: 1, summary: 'Let bus accesses finish before a software reset', restoredBy: 'INIT' },
        SYNCS: { at: 0, summary: 'Enter standby only when STCR is read back', restoredBy: 'INIT' },
      },
    },
    CTBR: { offset: 1, bits: 8, summary: 'Clears the counter when given 0xA5, then 0x5A', access: 'W' },
  },
});

/** The counter of base clocks, and its interval timer (manual chapters 18 and 19). */
export class Timebase extends Peripheral<typeof timebase.registers, { clearedAt: number; keyStarted: boolean }> {
  readonly cleared = new Listeners();
  private readonly clock = this.chip.clocks.base;
  private readonly interrupt = this.interruptLine('Timebase timer');
  private readonly interval = this.alarm('interval', this.clock, () => (this.registers.TBCR.TBIF = 1));

  constructor(chip: ChipServices) {
    super(chip, timebase, 0, { clearedAt: 0, keyStarted: false });
    const { CTBR } = this.registers;
    CTBR.onWrite = () => {
      if (completesKey(this.state, CTBR.value)) this.clear();
    };
  }

  get synchronousStandby(): boolean {
    return this.registers.TBCR.SYNCS === 1;
  }

  /** The next tick at which the counter passes a multiple of 2 to the power of something. */
  nextCarry(power: number): number {
    return nextPeriod(this.state.clearedAt, 2 ** power, this.clock.ticks);
  }

  clear(): void {
    this.state.clearedAt = this.clock.ticks;
    this.update();
    this.cleared.emit();
  }

  override reset(cause: ResetCause): void {
    super.reset(cause);
    this.clear();
  }

  override update(): void {
    const { TBIF, TBIE, TBC } = this.registers.TBCR;
    this.interval.plan(TBIF ? null : this.nextCarry(INTERVALS[TBC]));
    this.interrupt.set(TBIF, TBIE);
  }
}
