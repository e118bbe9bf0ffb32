import { INJECTED_ERRORS } from '../../emulator/can/transfer';
import type { Input } from '../../emulator/rig/inputs';
import type { Place } from '../../launch/documents/place';
import type { Stage } from '../stage';
import { defineInput } from '../step';
import {
  ifGiven,
  mcuOption as mcu,
  option,
  readChoice,
  readDuration,
  readQuantity,
  readWhole,
  value,
  VOLTS,
} from '../terms';
import { busOption as bus, ScenarioBus } from './can-bus';

/** Below the lowest level that the detector can be set to. */
const LOW_SUPPLY = 2.7;

interface Fault {
  /** Those that it takes, beside `for`. */
  readonly options: readonly string[];
  inputs(step: Place, stage: Stage): { begin: Input; end: Input };
}

const onPin = (pin: string, options: string[], read: (step: Place) => number | boolean): Fault => ({
  options: ['mcu', ...options],
  inputs(step, stage) {
    const input = { kind: 'pin', mcu: stage.mcuOf(step), pin } as const;
    return { begin: { ...input, drive: read(step) }, end: { ...input, drive: null } };
  },
});

const onBus = (error: (typeof INJECTED_ERRORS)[number]): Fault => ({
  options: ['bus', 'frames'],
  inputs(step, stage) {
    const input = { kind: 'can', bus: ScenarioBus.of(step, stage).index, action: 'inject', error } as const;
    const frames = ifGiven(step.at('frames'), (place) => readWhole(place, 1e9, 'a number of frames'));
    return { begin: { ...input, frames: frames ?? Number.MAX_SAFE_INTEGER }, end: { ...input, frames: 0 } };
  },
});

const FAULTS: Record<string, Fault> = {
  'crystal loss': onPin('X0', [], () => false),
  'sub crystal loss': onPin('X0A', [], () => false),
  'low supply': onPin(
    'VDD5',
    ['to'],
    (step) => ifGiven(step.at('to'), (place) => readQuantity(place, VOLTS)) ?? LOW_SUPPLY,
  ),
  ...Object.fromEntries(INJECTED_ERRORS.map((error) => [`${error} errors`, onBus(error)])),
};

function readFault(step: Place, key: string, stage: Stage): ReturnType<Fault['inputs']> {
  const fault = readChoice(step.at(key), FAULTS);
  const stray = Object.keys(step.value as object).find((other) => ![key, 'for', ...fault.options].includes(other));
  if (stray !== undefined) throw step.at(stray).fault(`"${stray}" does not go with this fault.`);
  return fault.inputs(step, stage);
}

const inject = defineInput(
  {
    inject: value('Begins a fault, which lasts until it is repaired.', ...Object.keys(FAULTS)),
    for: option('Waits this long, and then repairs it.', '10ms'),
    to: option(`The volts of a low supply. By default ${LOW_SUPPLY}.`),
    frames: option('How many frames the errors spoil. By default all.'),
    mcu,
    bus,
  },
  (step, stage) => {
    const [{ begin, end }, duration] = [readFault(step, 'inject', stage), ifGiven(step.at('for'), readDuration)];
    return function* () {
      stage.apply(begin);
      if (duration === undefined) return;
      yield stage.rig.now + duration;
      stage.apply(end);
    };
  },
);

const repair = defineInput({ repair: value('Ends a fault.', ...Object.keys(FAULTS)), mcu, bus }, (step, stage) => {
  const { end } = readFault(step, 'repair', stage);
  return () => stage.apply(end);
});

export const FAULT_STEPS = [inject, repair];
