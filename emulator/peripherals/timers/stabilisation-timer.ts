import type { Clock } from '../../core/clock';
import { Peripheral, type ChipServices } from '../../core/peripheral';
import type { Register } from '../../core/register';
import { defineBlock, type Block, type RegisterDeclaration } from '../../core/register-declaration';
import { named, nextPeriod } from '../shared';

/** Powers of two of the oscillator's period. Assumed: the last for the main clock, and the last two for the sub clock. */
const MAIN_INTERVALS = [undefined, 12, 17, 23];
const SUB_INTERVALS = [10, 13, 14, 15];

function control(oscillator: string, intervals: readonly (number | undefined)[]): RegisterDeclaration {
  return {
    offset: 0,
    bits: 8,
    summary: `Control of the ${oscillator} oscillator's timer`,
    fields: {
      WIF: { at: 7, summary: 'The interval has passed', access: 'flag' },
      WIE: { at: 6, summary: 'Interrupt on WIF' },
      WEN: { at: 5, summary: 'Count' },
      WS: { at: [2, 1], summary: 'Interval', values: named(intervals, (power) => `2^${power} ${oscillator} clocks`) },
      WCL: { at: 0, summary: 'Clear the counter, when 0 is written', access: 'trigger-on-0' },
    },
  };
}

type ControlRegister = Register & Record<'WIF' | 'WIE' | 'WEN' | 'WS' | 'WCL', number>;

const reserved = { offset: 1, bits: 8, summary: 'Reserved' } as const;

export const mainStabilisationTimer = defineBlock({
  title: 'Main oscillation stabilisation timer',
  chapter: 22,
  restoredBy: 'INIT',
  place: () => ({ name: 'MAINWAIT', base: 0x4c8 }),
  registers: { OSCRH: control('main', MAIN_INTERVALS), OSCRL: reserved },
});

export const subStabilisationTimer = defineBlock({
  title: 'Sub oscillation stabilisation timer',
  chapter: 23,
  restoredBy: 'INIT',
  place: () => ({ name: 'SUBWAIT', base: 0x4ca }),
  registers: { WPCRH: control('sub', SUB_INTERVALS), WPCRL: reserved },
});

/** Counts an oscillator directly, so it runs whatever clocks the chip (manual chapters 22 and 23). */
abstract class StabilisationTimer extends Peripheral<Block['registers'], { count: number; countedAt: number }> {
  private readonly control = this.allRegisters[0] as ControlRegister;
  private readonly interrupt = this.interruptLine('Main and sub oscillation stabilisation timers');
  private readonly interval = this.alarm('interval', this.clock, () => (this.control.WIF = 1));

  constructor(
    chip: ChipServices,
    block: Block,
    private readonly clock: Clock,
    private readonly intervals: readonly (number | undefined)[],
  ) {
    super(chip, block, 0, { count: 0, countedAt: 0 });
    this.control.onWrite = () => {
      if (!this.control.WCL) this.state.count = 0;
      if (this.control.WEN && intervals[this.control.WS] === undefined) {
        chip.diagnostics.warn(this.name, `${this.control.name}.WS = 0 is a forbidden setting, so WIF will not be set.`);
      }
    };
  }

  override catchUp(): void {
    const now = this.clock.ticks;
    if (this.control.WEN) this.state.count += now - this.state.countedAt;
    this.state.countedAt = now;
  }

  override update(): void {
    const { WIF, WIE, WEN, WS } = this.control;
    const power = this.intervals[WS];
    const origin = this.state.countedAt - this.state.count;
    this.interval.plan(WEN && !WIF && power !== undefined ? nextPeriod(origin, 2 ** power, this.clock.ticks) : null);
    this.interrupt.set(WIF, WIE);
  }
}

export class MainStabilisationTimer extends StabilisationTimer {
  constructor(chip: ChipServices) {
    super(chip, mainStabilisationTimer, chip.clocks.main, MAIN_INTERVALS);
  }
}

export class SubStabilisationTimer extends StabilisationTimer {
  constructor(chip: ChipServices) {
    super(chip, subStabilisationTimer, chip.clocks.sub, SUB_INTERVALS);
  }
}
