// The parts of the family. A part is nothing but its memories and its channels.
import type { Device } from '../core/device';
import { InputError } from '../core/errors';
import { range } from '../core/format';
import type { MemoryRegion } from '../core/memory';
import { PORT_COUNT } from '../core/pin-functions';
import type { PeripheralKind } from '../peripherals/catalogue';

export type Part = Device<PeripheralKind>;

const KB = 1024;
const one = [0];
const span = (first: number, last: number): number[] => range(last - first + 1).map((index) => first + index);

/** The data RAM ends, and the RAM for code and data begins, at 0x30000. */
const rams = (dataKb: number, codeKb: number): MemoryRegion[] => [
  { name: 'Data RAM', kind: 'ram', start: 0x30000 - dataKb * KB, size: dataKb * KB },
  { name: 'Code and data RAM', kind: 'ram', start: 0x30000, size: codeKb * KB },
];
const flash = (start: number, end: number, name = 'Flash'): MemoryRegion => ({
  name,
  kind: 'flash',
  start,
  size: end - start,
});

const FLASH_OF_467 = [flash(0x40000, 0x150000)];
const FLASH_OF_465 = [flash(0x80000, 0x100000), flash(0x148000, 0x150000, 'Small flash sectors')];

// prettier-ignore
const SINGLE_BLOCKS: readonly PeripheralKind[] = [
  'timebase', 'softwareWatchdog', 'resetControl', 'pll', 'clockSupervisor', 'clockControl', 'clockModulator',
  'clockMonitor', 'systemSettings', 'lowVoltage', 'memoryController', 'flashSecurity', 'flashAlgorithms',
  'mainStabilisationTimer', 'subStabilisationTimer', 'hardwareWatchdog', 'interruptController', 'delayedInterrupt',
  'bitSearch', 'debugUnit', 'inputGate', 'externalInterrupts', 'dmaController', 'realTimeClock', 'calibrationUnit',
  'adConverter', 'loaderCall', 'serialLoader',
];

/** Input capture and output compare count in pairs of channels. */
const IN_EVERY_PART: Part['channels'] = {
  ...Object.fromEntries(SINGLE_BLOCKS.map((kind) => [kind, one])),
  debugComparators: range(2), // Assumed for the 465X.
  dmaChannel: range(5),
  reloadTimer: range(8),
  freeRunTimer: range(8),
  inputCapture: range(4),
  outputCompare: range(4),
};

const IN_THE_LARGER_PARTS: Part['channels'] = {
  ...IN_EVERY_PART,
  debugComparators: range(8),
  chipSelect: range(8),
  externalBus: one,
  upDownCounter: range(4),
  soundGenerator: one,
  alarmComparator: one,
};

export const DEVICES = {
  MB91V460: {
    name: 'MB91V460',
    summary: 'Evaluation chip: every channel of every peripheral, and the only one with the LCD',
    isEvaluationChip: true,
    // Assumed: the sizes of its RAMs.
    memories: [...rams(64, 64), flash(0x40000, 0x500000, 'Emulation memory')],
    channels: {
      ...IN_THE_LARGER_PARTS,
      port: range(PORT_COUNT),
      usart: range(16),
      stepperController: range(6),
      lcdController: one,
      instructionCache: one,
      i2c: range(4),
      canController: range(6),
      pulseTriggers: range(4),
      pulseGenerator: range(16),
      frequencyModulator: one,
      daConverter: one,
      alarmComparator: range(2),
    },
  },
  MB91F467D: {
    name: 'MB91F467D',
    summary: '1088 KB of flash, 3 CAN, 6 steppers',
    memories: [...rams(32, 32), ...FLASH_OF_467],
    channels: {
      ...IN_THE_LARGER_PARTS,
      port: [...span(0, 10), ...span(13, 20), ...span(22, 27), 29],
      usart: [2, 4, 5, 6, 7],
      outputCompare: range(2),
      stepperController: range(6),
      i2c: [0, 2, 3],
      canController: range(3),
      pulseTriggers: span(1, 3),
      pulseGenerator: span(4, 15),
      frequencyModulator: one,
    },
  },
  MB91F467B: {
    name: 'MB91F467B',
    summary: '1088 KB of flash, 6 CAN, no stepper',
    memories: [...rams(24, 16), ...FLASH_OF_467],
    // Assumed: all but the CAN channels and the lack of steppers.
    channels: {
      ...IN_THE_LARGER_PARTS,
      port: [0, 1, ...span(5, 10), ...span(14, 24), ...span(26, 29)],
      usart: [0, ...span(2, 7)],
      i2c: [0, 1],
      canController: range(6),
      pulseTriggers: range(4),
      pulseGenerator: range(16),
    },
  },
  MB91F465K: {
    name: 'MB91F465K',
    summary: '544 KB of flash, 1 CAN',
    memories: [...rams(8, 8), ...FLASH_OF_465],
    channels: {
      ...IN_EVERY_PART,
      port: [...span(14, 22), 24, ...span(26, 29)],
      usart: range(5),
      i2c: one,
      canController: [4],
      pulseTriggers: range(3),
      pulseGenerator: range(12),
    },
  },
  MB91F465X: {
    name: 'MB91F465X',
    summary: '544 KB of flash, 2 CAN, FlexRay',
    memories: [...rams(16, 16), ...FLASH_OF_465],
    channels: {
      ...IN_EVERY_PART,
      port: [...span(14, 19), ...span(22, 24), ...span(27, 29), 31],
      usart: [4, 6, 7],
      i2c: one,
      canController: [0, 4],
      pulseTriggers: range(3),
      pulseGenerator: range(12),
    },
    // Assumed: its size.
    foreignBlocks: [{ name: 'FlexRay controller', start: 0xd000, size: 0x1000 }],
  },
  FR60: {
    name: 'FR60',
    summary: 'The bare CPU at 100 MHz, with 16 MB of RAM and host calls',
    isBareCpu: true,
    memories: [{ name: 'RAM', kind: 'ram', start: 0, size: 16 * KB * KB }],
    channels: {},
  },
} satisfies Record<string, Part>;

export type DeviceName = keyof typeof DEVICES;

const DEFAULT_DEVICE: DeviceName = 'MB91V460';

/** Takes a name in any letter case, and with the revision letter that is printed on the package. */
export function findDevice(name: string = DEFAULT_DEVICE): Part {
  const wanted = name.trim().toUpperCase();
  const device = Object.values<Part>(DEVICES).find(
    (part) => wanted === part.name || wanted.replace(/[A-Z]$/, '') === part.name,
  );
  if (!device) throw new InputError(`Unknown device "${name}". Choose one of ${Object.keys(DEVICES).join(', ')}.`);
  return device;
}
