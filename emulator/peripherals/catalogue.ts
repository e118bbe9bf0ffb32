import type { ChipServices, Peripheral } from '../core/peripheral';
import type { Block } from '../core/register-declaration';
import { adConverter, AdConverter } from './analog/ad-converter';
import { alarmComparator, AlarmComparator } from './analog/alarm-comparator';
import { daConverter, DaConverter } from './analog/da-converter';
import { loaderCall, LoaderCall } from './boot/loader-call';
import { serialLoader, SerialLoader } from './boot/serial-loader';
import { CanController } from './can/can-controller';
import { canController } from './can/can-registers';
import { lcdController, LcdController } from './display/lcd-controller';
import { stepperController, StepperController } from './display/stepper-controller';
import { DmaChannel } from './dma/dma-channel';
import { DmaController } from './dma/dma-controller';
import { dmaChannel, dmaController } from './dma/dma-registers';
import { chipSelect, ChipSelect } from './memory/chip-select';
import { ExternalBus } from './memory/external-bus';
import { externalBus } from './memory/external-bus-registers';
import { flashAlgorithms, FlashAlgorithms } from './memory/flash-algorithms';
import { flashSecurity, FlashSecurity } from './memory/flash-security';
import { instructionCache, InstructionCache } from './memory/instruction-cache';
import { memoryController, MemoryController } from './memory/memory-controller';
import { externalInterrupts, ExternalInterrupts } from './ports/external-interrupts';
import { inputGate, InputGate } from './ports/input-gate';
import { port, Port } from './ports/port';
import { frequencyModulator, FrequencyModulator } from './pulses/frequency-modulator';
import { pulseGenerator, PulseGenerator } from './pulses/pulse-generator';
import { pulseTriggers, PulseTriggers } from './pulses/pulse-triggers';
import { soundGenerator, SoundGenerator } from './pulses/sound-generator';
import { I2c } from './serial/i2c';
import { i2c } from './serial/i2c-registers';
import { Usart } from './serial/usart';
import { usart } from './serial/usart-registers';
import { bitSearch, BitSearch } from './system/bit-search';
import { clockControl, ClockControl } from './system/clock-control';
import { clockModulator, ClockModulator } from './system/clock-modulator';
import { clockMonitor, ClockMonitor } from './system/clock-monitor';
import { clockSupervisor, ClockSupervisor } from './system/clock-supervisor';
import { debugComparators, DebugComparators } from './system/debug-comparators';
import { debugUnit, DebugUnit } from './system/debug-unit';
import { delayedInterrupt, DelayedInterrupt } from './system/delayed-interrupt';
import { interruptController, InterruptController } from './system/interrupt-controller';
import { lowVoltage, LowVoltage } from './system/low-voltage';
import { pll, Pll } from './system/pll';
import { resetControl, ResetControl } from './system/reset-control';
import { systemSettings, SystemSettings } from './system/system-settings';
import { calibrationUnit, CalibrationUnit } from './timers/calibration-unit';
import { freeRunTimer, FreeRunTimer } from './timers/free-run-timer';
import { hardwareWatchdog, HardwareWatchdog } from './timers/hardware-watchdog';
import { inputCapture, InputCapture } from './timers/input-capture';
import { outputCompare, OutputCompare } from './timers/output-compare';
import { realTimeClock, RealTimeClock } from './timers/real-time-clock';
import { reloadTimer, ReloadTimer } from './timers/reload-timer';
import { softwareWatchdog, SoftwareWatchdog } from './timers/software-watchdog';
import {
  mainStabilisationTimer,
  MainStabilisationTimer,
  subStabilisationTimer,
  SubStabilisationTimer,
} from './timers/stabilisation-timer';
import { timebase, Timebase } from './timers/timebase';
import { UpDownCounter } from './timers/up-down-counter';
import { upDownCounter } from './timers/up-down-registers';

/** A peripheral as the chip and a debugger see it, whatever its registers are. */
export type AnyPeripheral = Pick<Peripheral, 'name' | 'channel' | 'allRegisters' | 'reset' | 'update'> & {
  readonly block: Block;
};

export interface CatalogueEntry {
  readonly block: Block;
  readonly create: (chip: ChipServices, channel: number) => AnyPeripheral;
}

const model = (block: Block, Model: new (chip: ChipServices, channel: number) => AnyPeripheral): CatalogueEntry => ({
  block,
  create: (chip, channel) => new Model(chip, channel),
});

/** Every kind of peripheral, in the order in which they are built and reset. One may rely on those before it. */
const CATALOGUE = {
  timebase: model(timebase, Timebase),
  softwareWatchdog: model(softwareWatchdog, SoftwareWatchdog),
  resetControl: model(resetControl, ResetControl),
  pll: model(pll, Pll),
  clockSupervisor: model(clockSupervisor, ClockSupervisor),
  clockControl: model(clockControl, ClockControl),
  clockModulator: model(clockModulator, ClockModulator),
  clockMonitor: model(clockMonitor, ClockMonitor),
  systemSettings: model(systemSettings, SystemSettings),
  lowVoltage: model(lowVoltage, LowVoltage),
  memoryController: model(memoryController, MemoryController),
  flashSecurity: model(flashSecurity, FlashSecurity),
  flashAlgorithms: model(flashAlgorithms, FlashAlgorithms),
  instructionCache: model(instructionCache, InstructionCache),
  chipSelect: model(chipSelect, ChipSelect),
  externalBus: model(externalBus, ExternalBus),
  mainStabilisationTimer: model(mainStabilisationTimer, MainStabilisationTimer),
  subStabilisationTimer: model(subStabilisationTimer, SubStabilisationTimer),
  hardwareWatchdog: model(hardwareWatchdog, HardwareWatchdog),
  interruptController: model(interruptController, InterruptController),
  delayedInterrupt: model(delayedInterrupt, DelayedInterrupt),
  bitSearch: model(bitSearch, BitSearch),
  debugComparators: model(debugComparators, DebugComparators),
  debugUnit: model(debugUnit, DebugUnit),
  inputGate: model(inputGate, InputGate),
  port: model(port, Port),
  externalInterrupts: model(externalInterrupts, ExternalInterrupts),
  dmaChannel: model(dmaChannel, DmaChannel),
  dmaController: model(dmaController, DmaController),
  reloadTimer: model(reloadTimer, ReloadTimer),
  freeRunTimer: model(freeRunTimer, FreeRunTimer),
  inputCapture: model(inputCapture, InputCapture),
  outputCompare: model(outputCompare, OutputCompare),
  upDownCounter: model(upDownCounter, UpDownCounter),
  realTimeClock: model(realTimeClock, RealTimeClock),
  calibrationUnit: model(calibrationUnit, CalibrationUnit),
  pulseTriggers: model(pulseTriggers, PulseTriggers),
  pulseGenerator: model(pulseGenerator, PulseGenerator),
  frequencyModulator: model(frequencyModulator, FrequencyModulator),
  soundGenerator: model(soundGenerator, SoundGenerator),
  usart: model(usart, Usart),
  i2c: model(i2c, I2c),
  canController: model(canController, CanController),
  adConverter: model(adConverter, AdConverter),
  daConverter: model(daConverter, DaConverter),
  alarmComparator: model(alarmComparator, AlarmComparator),
  stepperController: model(stepperController, StepperController),
  lcdController: model(lcdController, LcdController),
  loaderCall: model(loaderCall, LoaderCall),
  serialLoader: model(serialLoader, SerialLoader),
} satisfies Record<string, CatalogueEntry>;

export type PeripheralKind = keyof typeof CATALOGUE;

export const catalogueEntries = (): [PeripheralKind, CatalogueEntry][] =>
  Object.entries(CATALOGUE) as [PeripheralKind, CatalogueEntry][];
