import { divide, STOPPED, type Rate } from '../../core/clock';
import { packBits } from '../../core/interrupt-lines';
import { Listeners } from '../../core/listeners';
import { Peripheral, type ChipServices } from '../../core/peripheral';
import { defineBlock } from '../../core/register-declaration';

const LOCK_SECONDS = 600e-6;

export const pll = defineBlock({
  title: 'PLL',
  chapter: 14,
  restoredBy: 'INIT',
  place: () => ({ name: 'PLL', base: 0x48c }),
  registers: {
    PLLDIVM: { offset: 0, bits: 8, summary: 'Output divider', fields: { DVM: { at: [3, 0], summary: 'M - 1' } } },
    PLLDIVN: {
      offset: 1,
      bits: 8,
      summary: 'Multiplier: the PLL clock is N times the main clock',
      fields: { DVN: { at: [5, 0], summary: 'N - 1' } },
    },
    PLLDIVG: {
      offset: 2,
      bits: 8,
      summary: 'Divider at which the gear starts and ends',
      fields: { DVG: { at: [3, 0], summary: 'G - 1, or 0 for no gear' } },
    },
    PLLMULG: {
      offset: 3,
      bits: 8,
      summary: 'Length of each gear step',
      fields: { MLG: { at: [7, 0], summary: 'Multiplier - 1' } },
    },
    PLLCTRL: {
      offset: 4,
      bits: 8,
      summary: 'Gear flags',
      fields: {
        IEDN: { at: 3, summary: 'Interrupt on GRDN' },
        GRDN: { at: 2, summary: 'Gear-down is complete', access: 'flag' },
        IEUP: { at: 1, summary: 'Interrupt on GRUP' },
        GRUP: { at: 0, summary: 'Gear-up is complete', access: 'flag' },
      },
    },
  },
});

interface State {
  enabled: boolean;
  /** The gear's direction, and its step from 1 (the slowest) up, while it is shifting. */
  gear: { direction: 'up' | 'down'; step: number } | null;
}

/** The PLL and its automatic gear (manual chapter 14). */
export class Pll extends Peripheral<typeof pll.registers, State> {
  readonly changed = new Listeners<[cause: 'ratio' | 'gear']>();
  private readonly interrupt = this.interruptLine('PLL clock gear');
  private readonly locking = this.alarm('locking', this.chip.clocks.main, () => undefined);
  private readonly stepOver = this.alarm('stepOver', this.chip.clocks.base, () => {
    const { gear } = this.state;
    if (gear) this.enterStep(gear.direction, gear.step + (gear.direction === 'up' ? 1 : -1));
    this.changed.emit('gear');
  });

  constructor(chip: ChipServices) {
    super(chip, pll, 0, { enabled: false, gear: null });
    for (const register of [this.registers.PLLDIVM, this.registers.PLLDIVN]) {
      register.onWrite = (previous) => {
        if (register.value === previous || !this.state.enabled) return;
        this.startLocking();
        this.changed.emit('ratio');
      };
    }
  }

  /** What the PLL makes of a main clock, before the divider M. */
  undivided(main: Rate): Rate {
    const { PLLDIVM, PLLDIVN } = this.registers;
    return this.state.enabled ? { ...main, hertz: main.hertz * (PLLDIVN.DVN + 1) * (PLLDIVM.DVM + 1) } : STOPPED;
  }

  full(main: Rate): Rate {
    return divide(this.undivided(main), this.registers.PLLDIVM.DVM + 1);
  }

  /** After the divider, which goes from G down to M while the gear shifts up. */
  output(main: Rate): Rate {
    const { gear } = this.state;
    return gear
      ? divide(this.undivided(main), Math.max(1, this.registers.PLLDIVG.DVG + 2 - gear.step))
      : this.full(main);
  }

  get locked(): boolean {
    return this.state.enabled && !this.locking.isSet;
  }

  /** While it shifts down, the PLL still clocks the chip. */
  get isShifting(): boolean {
    return this.state.gear !== null;
  }

  enable(enabled: boolean): void {
    if (enabled && !this.state.enabled) this.startLocking();
    this.state.enabled = enabled;
    if (!enabled) this.state.gear = null;
  }

  shiftGear(direction: 'up' | 'down'): void {
    if (this.registers.PLLDIVG.DVG === 0 || !this.state.enabled) return;
    this.enterStep(direction, direction === 'up' ? 1 : this.steps);
    this.update();
  }

  override update(): void {
    const { GRUP, IEUP, GRDN, IEDN } = this.registers.PLLCTRL;
    this.interrupt.set(packBits(GRUP, GRDN), packBits(IEUP, IEDN));
  }

  private get steps(): number {
    return this.registers.PLLDIVG.DVG - this.registers.PLLDIVM.DVM;
  }

  /** Step k lasts k times the multiplier in periods of its own clock, which is what the manual's formula adds up. */
  private enterStep(direction: 'up' | 'down', step: number): void {
    const { PLLCTRL, PLLMULG } = this.registers;
    this.state.gear = step >= 1 && step <= this.steps ? { direction, step } : null;
    if (this.state.gear) this.stepOver.after(step * (PLLMULG.MLG + 1));
    else PLLCTRL[direction === 'up' ? 'GRUP' : 'GRDN'] = 1;
  }

  private startLocking(): void {
    this.locking.after(Math.round(LOCK_SECONDS * this.chip.crystals.main));
  }
}
