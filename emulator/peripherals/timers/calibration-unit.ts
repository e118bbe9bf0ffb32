import { range } from '../../core/format';
import { Peripheral, type ChipServices } from '../../core/peripheral';
import { defineBlock } from '../../core/register-declaration';

export const calibrationUnit = defineBlock({
  title: 'Sub clock calibration',
  chapter: 50,
  place: () => ({ name: 'CALIBRATION', base: 0x4b0 }),
  registers: {
    CUCR: {
      offset: 0,
      bits: 16,
      summary: 'Control and status',
      fields: {
        STRT: { at: 4, summary: 'Measure; cleared at the end' },
        INT: { at: 1, summary: 'The result is ready', access: 'flag' },
        INTEN: { at: 0, summary: 'Interrupt on INT' },
      },
    },
    CUTD: { offset: 2, bits: 16, summary: 'Slow clocks to measure for; 0 is 65536', reset: 0x8000 }, // Assumed: its reset value.
    CUTR1: {
      offset: 4,
      bits: 16,
      summary: 'Main clocks counted, upper part',
      access: 'R',
      fields: { TDR: { at: [7, 0], summary: 'Bits 23 to 16', bitNames: range(8).map((index) => `TDR${23 - index}`) } },
    },
    CUTR2: {
      offset: 6,
      bits: 16,
      summary: 'Main clocks counted, lower part',
      access: 'R',
      fields: { TDR: { at: [15, 0], summary: 'Bits 15 to 0' } },
    },
  },
});

/** Counts main clocks during a number of periods of the sub or the RC clock (manual chapter 50). */
export class CalibrationUnit extends Peripheral<typeof calibrationUnit.registers, { mainTickAtStart: number }> {
  private readonly clocks = this.chip.clocks;
  private readonly interrupt = this.interruptLine('Calibration unit');
  private readonly opened = this.alarm('opened', this.clocks.calibration, () => {
    this.state.mainTickAtStart = this.clocks.main.ticks;
    this.closed.after(this.registers.CUTD.value || 0x10000);
  });
  private readonly closed = this.alarm('closed', this.clocks.calibration, () => {
    const { CUCR, CUTR1, CUTR2 } = this.registers;
    const count = this.clocks.main.ticks - this.state.mainTickAtStart;
    [CUTR1.TDR, CUTR2.TDR] = [count >> 16, count];
    [CUCR.STRT, CUCR.INT] = [0, 1];
  });

  constructor(chip: ChipServices) {
    super(chip, calibrationUnit, 0, { mainTickAtStart: 0 });
    const { CUCR } = this.registers;
    CUCR.onWrite = () => {
      if (!CUCR.STRT) for (const alarm of [this.opened, this.closed]) alarm.cancel();
      else if (!this.closed.isSet) this.opened.after(1);
    };
  }

  override update(): void {
    this.interrupt.set(this.registers.CUCR.INT, this.registers.CUCR.INTEN);
  }
}
