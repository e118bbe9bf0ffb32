import { divide, STOPPED, type Rate } from '../../core/clock';
import { crystalRate, RC_OSCILLATOR } from '../../core/clock-tree';
import { formatFrequency, range } from '../../core/format';
import { Listeners } from '../../core/listeners';
import { Peripheral, type ChipServices } from '../../core/peripheral';
import { defineBlock } from '../../core/register-declaration';
import { fieldsFor, named } from '../shared';
import { ClockSupervisor } from './clock-supervisor';
import { Pll } from './pll';
import { ResetControl } from './reset-control';

const enum Source {
  Pll = 2,
  Sub = 3,
}

const TOP_SPEED = 100e6;
const FAST_RC: Rate = { hertz: 2_000_000, divisor: 1 };
const DIVISIONS = named(range(16), (value) => `base/${value + 1}`);

export const clockControl = defineBlock({
  title: 'Clock control',
  chapter: 13,
  restoredBy: 'INIT',
  place: () => ({ name: 'CLOCK', base: 0x484 }),
  registers: {
    CLKR: {
      offset: 0,
      bits: 8,
      summary: 'Clock source',
      fields: {
        SCKEN: { at: 3, summary: 'Allow the sub clock to be selected' },
        PLL1EN: { at: 2, summary: 'Run the PLL' },
        CLKS: { at: [1, 0], summary: 'Base clock', values: { 0: 'main/2', 1: 'main/2', 2: 'PLL', 3: 'sub clock' } },
      },
    },
    DIVR0: {
      offset: 2,
      bits: 8,
      summary: 'CPU and peripheral clock dividers',
      reset: 0x03,
      fields: {
        B: { at: [7, 4], summary: 'CLKB, the CPU clock', values: DIVISIONS },
        P: { at: [3, 0], summary: 'CLKP, the peripheral clock', values: DIVISIONS },
      },
    },
    DIVR1: {
      offset: 3,
      bits: 8,
      summary: 'External bus clock divider',
      fields: { T: { at: [7, 4], summary: 'CLKT, the external bus clock', values: DIVISIONS } },
    },
    CSCFG: {
      offset: 0x2a,
      bits: 8,
      summary: 'Clock source configuration',
      fields: {
        EDSUEN: { at: 7, summary: 'Enable the debug and protection unit' },
        PLLLOCK: { at: 6, summary: 'The PLL has locked', access: 'R' },
        RCSEL: { at: 5, summary: 'RC oscillator', values: { 0: '100 kHz', 1: '2 MHz' } },
        MONCKI: { at: 4, summary: 'Invert the clock monitor pin' },
        // Assumed: the meanings of CSC's bits.
        CSC3: { at: 3, summary: "The LCD's slow clock", values: { 0: 'sub', 1: 'RC' } },
        CSC2: { at: 2, summary: 'The clock to calibrate', values: { 0: 'sub', 1: 'RC' } },
        CSC: {
          at: [1, 0],
          summary: "The real-time clock's source",
          values: { 0: 'main', 1: 'sub', 2: 'RC' },
          othersForbidden: true,
        },
      },
    },
    CANPRE: {
      offset: 0x3c,
      bits: 8,
      summary: 'CAN clock',
      fields: {
        CPCKS: {
          at: [5, 4],
          summary: 'Source',
          values: { 0: 'CLKB', 1: 'undivided PLL', 3: 'main' },
          othersForbidden: true,
        },
        DVC: { at: [3, 0], summary: 'Divider - 1' },
      },
    },
    CANCKD: {
      offset: 0x3d,
      bits: 8,
      summary: 'CAN clock disables',
      fields: fieldsFor(6, (at) => [`CANCKD${at}`, { at, summary: `Stop the clock of CAN ${at}` }]),
    },
    OSCCR: {
      offset: 0x48,
      bits: 8,
      summary: 'Oscillators in sub clock mode',
      fields: {
        OSCDS2: { at: 1, summary: 'Halt the sub oscillator while on the RC clock' },
        OSCDS1: { at: 0, summary: 'Halt the main oscillator while on the sub clock' },
      },
    },
  },
});

/** Sets the rate of every clock in the tree (manual chapters 13 and 15). */
export class ClockControl extends Peripheral<typeof clockControl.registers> {
  /** For what depends on CLKR and CSCFG, or on a rate as such. */
  readonly changed = new Listeners();
  private readonly pll = this.chip.all(Pll)[0];
  private readonly standby = this.chip.all(ResetControl)[0];
  private readonly supervisor = this.chip.all(ClockSupervisor)[0];

  constructor(chip: ChipServices) {
    super(chip, clockControl, 0);
    const { CLKR, DIVR0, CSCFG } = this.registers;
    CLKR.onWrite = (previous) => this.switchSource(previous & 3);
    DIVR0.onWrite = () => this.checkSpeed();
    CSCFG.isSteady = () => true;
    CSCFG.live = () => CSCFG.value | (this.pll.locked ? 0x40 : 0);
    this.pll.changed.add((cause) => {
      if (cause === 'ratio' && CLKR.CLKS === Source.Pll)
        chip.diagnostics.warn('PLL', 'PLLDIVM or PLLDIVN is changed while the PLL clocks the chip.');
      this.update();
    });
    this.supervisor.changed.add(() => this.update());
    this.supervisor.isOnSubClock = (): boolean => this.isOnSubClock;
    chip.power.modeChanged.add((previous) => {
      if (![previous, chip.power.mode].every((mode) => mode === 'run' || mode === 'sleep')) this.update();
    });
  }

  get isOnSubClock(): boolean {
    return this.registers.CLKR.CLKS === Source.Sub && this.registers.CLKR.SCKEN === 1;
  }

  isCanClockOff(channel: number): boolean {
    return ((this.registers.CANCKD.value >> channel) & 1) === 1;
  }

  get settings(): { debugUnitEnabled: boolean; monitorInverted: boolean } {
    const { EDSUEN, MONCKI } = this.registers.CSCFG;
    return { debugUnitEnabled: EDSUEN === 1, monitorInverted: MONCKI === 1 };
  }

  /** The oscillators, and what the supervisor and the PLL make of them. */
  get sources(): Record<'mainCrystal' | 'subCrystal' | 'rc' | 'main' | 'sub' | 'undividedPll' | 'pll', Rate> {
    const { CSCFG, OSCCR } = this.registers;
    const { halts } = this.standby;
    const { crystals, replaced, rcEnabled } = this.supervisor;
    const rc = !rcEnabled ? STOPPED : CSCFG.RCSEL ? FAST_RC : RC_OSCILLATOR;
    const mainHalted = halts.main || (this.isOnSubClock && OSCCR.OSCDS1 === 1);
    const subHalted = halts.sub || (replaced.sub && OSCCR.OSCDS2 === 1);
    const mainCrystal = crystals.main && !mainHalted ? crystalRate(this.chip.crystals.main) : STOPPED;
    const subCrystal = crystals.sub && !subHalted ? crystalRate(this.chip.crystals.sub) : STOPPED;
    const [main, sub] = [replaced.main ? RC_OSCILLATOR : mainCrystal, replaced.sub ? rc : subCrystal];
    return {
      mainCrystal,
      subCrystal,
      rc,
      main,
      sub,
      undividedPll: this.pll.undivided(main),
      pll: this.pll.output(main),
    };
  }

  /** Which clock each of those that have a choice comes from. */
  get parents(): Record<'base' | 'can' | 'realTime' | 'calibration' | 'lcd', string | undefined> {
    const { CSCFG, CANPRE } = this.registers;
    return {
      base: this.isOnPll ? 'pll' : this.isOnSubClock ? 'sub' : 'main',
      can: ['cpu', 'pll', undefined, 'main'][CANPRE.CPCKS],
      realTime: ['main', 'sub', 'rc'].at(CSCFG.CSC),
      calibration: CSCFG.CSC2 ? 'rc' : 'sub',
      lcd: CSCFG.CSC3 ? 'rc' : 'sub',
    };
  }

  override update(): void {
    const { clocks, power } = this.chip;
    const { DIVR0, DIVR1, CSCFG, CANPRE } = this.registers;
    const { main, sub, rc, undividedPll, pll } = this.sources;
    clocks.main.rate = main;
    clocks.sub.rate = sub;
    clocks.realTime.rate = [main, sub, rc, STOPPED][CSCFG.CSC];
    clocks.calibration.rate = CSCFG.CSC2 ? rc : sub;
    clocks.lcd.rate = CSCFG.CSC3 ? rc : sub;
    clocks.base.rate = power.mode === 'stop' ? STOPPED : this.isOnPll ? pll : this.isOnSubClock ? sub : divide(main, 2);

    const isRunning = power.mode === 'run' || power.mode === 'sleep';
    const running = isRunning ? clocks.base.rate : STOPPED;
    clocks.cpu.rate = divide(running, DIVR0.B + 1);
    clocks.peripheral.rate = divide(running, DIVR0.P + 1);
    clocks.externalBus.rate = divide(running, DIVR1.T + 1);
    clocks.can.rate = isRunning
      ? divide([clocks.cpu.rate, undividedPll, STOPPED, main][CANPRE.CPCKS], CANPRE.DVC + 1)
      : STOPPED;
    this.supervisor.watch();
    this.changed.emit();
  }

  /** Assumed: the chip stays on main/2 if a source is selected without being enabled. */
  private get isOnPll(): boolean {
    const { CLKS, PLL1EN } = this.registers.CLKR;
    return PLL1EN === 1 && (CLKS === Source.Pll || this.pll.isShifting);
  }

  private switchSource(previous: Source): void {
    const { CLKS, PLL1EN, SCKEN } = this.registers.CLKR;
    const { diagnostics } = this.chip;
    this.pll.enable(PLL1EN === 1);
    if (CLKS === Source.Pll && !PLL1EN) {
      diagnostics.warn('CLKR', 'CLKR selects the PLL, but PLL1EN is 0. The clock stays at main/2.');
    } else if (CLKS === Source.Pll && !this.pll.locked) {
      diagnostics.warn('CLKR', 'CLKR selects the PLL before it has locked. Wait 600 µs after setting PLL1EN.');
    } else if (CLKS === Source.Sub && !SCKEN) {
      diagnostics.warn('CLKR', 'CLKR selects the sub clock, but SCKEN is 0. The clock stays at main/2.');
    }
    if ((CLKS === Source.Pll) !== (previous === Source.Pll)) this.pll.shiftGear(CLKS === Source.Pll ? 'up' : 'down');
    if (this.isOnSubClock && previous !== Source.Sub) this.supervisor.checkSubClock();
    this.checkSpeed();
  }

  private checkSpeed(): void {
    const { CLKR, DIVR0 } = this.registers;
    if (CLKR.CLKS !== Source.Pll) return;
    const { hertz, divisor } = divide(this.pll.full(this.sources.main), DIVR0.B + 1);
    if (hertz / divisor <= TOP_SPEED) return;
    const speed = formatFrequency(hertz / divisor);
    this.chip.diagnostics.warn('CLKB', `CLKB is ${speed}, above the chip's limit of ${formatFrequency(TOP_SPEED)}.`);
  }
}
