import * as z from 'zod/mini';
import { makeFrame, type CanFrame } from '../../emulator/can/frame';
import type { Place } from '../../launch/documents/place';
import { described } from '../../launch/documents/schema-terms';
import { keyOf } from '../../messages/can';
import {
  describeValue,
  initialDataOf,
  physicalValueOf,
  rangeOf,
  rawValueOf,
  signalsIn,
  withRawValue,
  withValue,
  type CanMessage,
  type CanSignal,
} from '../../messages/can-signals';
import { BOUNDS, readBounds, TIMING, waiter, wordIn } from '../expectation';
import { defineInput, defineStep } from '../step';
import { ifGiven, parseQuantity, readChoice, readQuantity, readSeconds, value } from '../terms';
import { busOption as bus, everyOption as every, ScenarioBus, type FoundSignal } from './can-bus';

const namedValues = ({ values }: CanSignal): Record<string, number> =>
  Object.fromEntries(values.map(([raw, name]) => [name, raw]));

/** What puts a value into a message's data, having switched the signal in if it is multiplexed. */
function readSetter({ message, signal }: FoundSignal, place: Place): (data: number[]) => number[] {
  const units = { [signal.unit]: 1 };
  const isNamed = signal.values.length > 0 && parseQuantity(String(place.value), units) === undefined;
  const number = isNamed ? readChoice(place, namedValues(signal)) : readQuantity(place, units);
  const [min, max] = rangeOf(signal);
  if (!isNamed && (number < min || number > max)) throw place.fault(`${signal.name} goes from ${min} to ${max}.`);
  return (data) => (isNamed ? withRawValue : withValue)(signal, switchIn(message, signal, data), number);
}

function switchIn(message: CanMessage, signal: CanSignal, data: number[], depth = 0): number[] {
  const multiplexer = message.signals.find(({ name }) => name === signal.multiplexed?.by);
  if (!multiplexer || depth > message.signals.length || signalsIn(message, data).includes(signal)) return data;
  return withRawValue(
    multiplexer,
    switchIn(message, multiplexer, data, depth + 1),
    signal.multiplexed?.ranges.at(0)?.[0] ?? 0,
  );
}

const sendSignals = defineInput(
  {
    'send signals': described(
      'Sends the messages that hold these signals, such as { Speed: 120 }. The others keep their values.',
      z.record(z.string(), value('A number, or the name of a value.')),
    ),
    every,
    bus,
  },
  (step, stage) => {
    const [own, place] = [ScenarioBus.of(step, stage), step.at('send signals')];
    const settings = Object.keys(place.value as object).map((name) => {
      const found = own.signal(name, place.at(name));
      return { message: found.message, set: readSetter(found, place.at(name)) };
    });
    const period = ifGiven(step.at('every'), readSeconds);
    return () => {
      for (const { message, set } of settings)
        own.sent.set(message, set(own.sent.get(message) ?? initialDataOf(message)));
      for (const message of new Set(settings.map((setting) => setting.message))) {
        const data = own.sent.get(message)?.slice(0, message.length);
        own.send(makeFrame({ id: message.id, extended: message.extended, data }), period);
      }
    };
  },
);

const expectSignal = defineStep(
  { 'expect signal': value('A signal of the DBC file, as an MCU has last sent it.'), ...BOUNDS, ...TIMING, bus },
  (step, stage) => {
    const own = ScenarioBus.of(step, stage);
    const found = own.signal(String(step.at('expect signal').value), step);
    const { message, signal } = found;
    const units = { [signal.unit]: 1 };
    const word = signal.values.length > 0 ? wordIn(step, units) : undefined;
    const named = word === undefined ? undefined : readChoice(step.at('is'), namedValues(signal));
    const halfStep = (wanted: number): number => (signal.type === 'float' ? wanted * 1e-6 : signal.factor / 2);
    const bounds = word === undefined ? readBounds(step, { units, tolerance: halfStep }) : undefined;
    const [latest, wait] = [own.follow(found), waiter(step, stage)];
    const carries = (frame: CanFrame): boolean =>
      keyOf(frame) === keyOf(message) && signalsIn(message, frame.data).includes(signal);
    return () => {
      let next = latest()?.number ?? 0;
      let before = latest();
      return wait({
        mcu: own.mcu,
        expected: `${signal.name} ${bounds?.text ?? `is ${word ?? ''}`}`,
        look() {
          const frames = [...(before ? [before] : []), ...own.framesFrom(next)];
          [next, before] = [(frames.at(-1)?.number ?? next - 1) + 1, undefined];
          return frames.map(({ frame }) => frame).filter(carries);
        },
        accepts: ({ data }) =>
          bounds?.accepts(physicalValueOf(signal, rawValueOf(signal, data))) ?? rawValueOf(signal, data) === named,
        describe: (frame) => (frame ? describeValue(signal, frame.data) : `no MCU has sent it in ${message.name}`),
      });
    };
  },
);

export const SIGNAL_STEPS = [sendSignals, expectSignal];
