import type { Level } from '../../emulator/core/drive';
import { toSeconds } from '../../emulator/core/time';
import type { Wire } from '../../emulator/core/wire';
import type { Place } from '../../launch/documents/place';
import { formatHertz } from '../../messages/units';
import { BOUNDS, readBounds, TIMING, waiter } from '../expectation';
import { defineInput, defineStep } from '../step';
import { HERTZ, mcuOption as mcu, parseQuantity, readChoice, readQuantity, value, VOLTS } from '../terms';

const LEVELS = { high: 1, low: 0, floating: null, 1: 1, 0: 0 } as const;
const nameOf = (level: Level | null): string => (level === null ? 'floating' : level ? 'high' : 'low');

/** In seconds: a frequency is the mean of whole periods that last at least this long together. */
const GATE = 0.01;

const drive = defineInput(
  {
    drive: value('Drives a pin, over whatever part is on it.', 'P16_0', 'AN0'),
    to: value('A level or volts. Floating lets it go.', 'high', 'low', 'floating', '2.5 V'),
    mcu,
  },
  (step, stage) => {
    const { mcu, pin } = stage.pin(step, 'drive');
    const to = readDrive(step.at('to'));
    return () => stage.apply({ kind: 'pin', mcu, pin, drive: to });
  },
);

function readDrive(place: Place): boolean | number | null {
  const written = String(place.value).trim();
  if (parseQuantity(written, VOLTS) !== undefined && !/^[01]$/.test(written)) return readQuantity(place, VOLTS);
  const level = readChoice(place, LEVELS);
  return level === null ? null : level === 1;
}

/** Hears every edge of a wire while something else is waited for. */
function* hearing<Item>(wire: Wire, listener: (level: Level | null) => void, waiting: Iterable<Item>): Generator<Item> {
  const stop = wire.onLevel(listener);
  try {
    yield* waiting;
  } finally {
    stop();
  }
}

const expectPin = defineStep(
  {
    'expect pin': value('The level of a pin. The shortest pulse counts.', 'P16_0'),
    is: value('What it has to be.', 'high', 'low', 'floating'),
    ...TIMING,
    mcu,
  },
  (step, stage) => {
    const { mcu, pin, wire } = stage.pin(step, 'expect pin');
    const [wanted, wait] = [readChoice(step.at('is'), LEVELS), waiter(step, stage)];
    return () => {
      const levels: (Level | null)[] = [];
      const waiting = wait({
        mcu,
        expected: `${pin} is ${nameOf(wanted)}`,
        look: () => [...levels.splice(0), wire.level],
        accepts: (level) => level === wanted,
        describe: (level = null) => nameOf(level),
      });
      return hearing(
        wire,
        stage.once(mcu, (_, level) => levels.push(level)),
        waiting,
      );
    };
  },
);

const expectVoltage = defineStep(
  { 'expect voltage': value('The mean volts on a pin.', 'DA0'), ...BOUNDS, ...TIMING, mcu },
  (step, stage) => {
    const { mcu, pin, wire } = stage.pin(step, 'expect voltage');
    const { supply } = stage.rig.board(mcu).chip.wiring;
    const bounds = readBounds(step, {
      units: VOLTS,
      tolerance: () => 0.05,
      format: (volts) => `${Number(volts.toFixed(3))} V`,
    });
    const wait = waiter(step, stage);
    return () =>
      wait({
        mcu,
        expected: `${pin} ${bounds.text}`,
        look: () => [wire.average],
        accepts: (share) => share !== null && bounds.accepts(share * supply),
        describe: (share) => (typeof share === 'number' ? bounds.format(share * supply) : 'floating'),
      });
  },
);

const expectFrequency = defineStep(
  { 'expect frequency': value('That of the rising edges on a pin.', 'P16_0'), ...BOUNDS, ...TIMING, mcu },
  (step, stage) => {
    const { mcu, pin, wire } = stage.pin(step, 'expect frequency');
    const bounds = readBounds(step, { units: HERTZ, tolerance: (hertz) => hertz / 100, format: formatHertz });
    const { least, most } = bounds;
    if (!(most > 0 && (least > 0 || most < Infinity)))
      throw step.fault(
        'no wait could tell this. For a pin that is still, write "at most: 1 Hz", or use "expect pin" with "for".',
      );
    const patience = Math.max(GATE, least > 0 ? 2 / least : 1 / most);
    const wait = waiter(step, stage);
    return () => {
      const meter = new FrequencyMeter(toSeconds(stage.rig.now), patience);
      const waiting = wait({
        mcu,
        expected: `${pin} ${bounds.text}`,
        look: () => meter.readings(toSeconds(stage.rig.now)),
        accepts: (hertz) => bounds.accepts(hertz),
        describe: (hertz) => (hertz ? formatHertz(hertz) : `no whole period; it is ${nameOf(wire.level)}`),
      });
      return hearing(
        wire,
        stage.once(mcu, (time, level) => level === 1 && meter.rise(toSeconds(time))),
        waiting,
      );
    };
  },
);

class FrequencyMeter {
  private readonly measured: number[] = [];
  private gate?: { readonly opened: number; periods: number };

  constructor(
    private lastRise: number,
    /** In seconds. A pin that has not risen for longer reads 0. */
    private readonly patience: number,
  ) {}

  rise(time: number): void {
    const { gate } = this;
    this.lastRise = time;
    if (gate) gate.periods++;
    if (gate && time - gate.opened < GATE) return;
    if (gate) this.measured.push(gate.periods / (time - gate.opened));
    this.gate = { opened: time, periods: 0 };
  }

  /** Those since it was last asked. */
  readings(now: number): number[] {
    return [...this.measured.splice(0), ...(now - this.lastRise > this.patience ? [0] : [])];
  }
}

export const PIN_STEPS = [drive, expectPin, expectVoltage, expectFrequency];
