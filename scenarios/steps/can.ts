// Frames and signals. The scenario is the user's node on the bus, and hears what the MCUs send.
import * as z from 'zod/mini';
import { makeFrame, type CanFrame } from '../../emulator/can/frame';
import { replayOf } from '../../launch/can-files';
import type { Place } from '../../launch/documents/place';
import { described } from '../../launch/documents/schema-terms';
import { formatBytes, formatIdentifier, keyOf } from '../../messages/can';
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
import { formatCount } from '../../messages/units';
import { BOUNDS, readBounds, TIMING, waiter, WITHIN, wordIn } from '../expectation';
import type { Stage } from '../stage';
import { defineInput, defineStep } from '../step';
import {
  ifGiven,
  option,
  parseQuantity,
  quoted,
  readBytes,
  readChoice,
  readFlag,
  readQuantity,
  readSeconds,
  textOrBytes,
  value,
} from '../terms';
import { busOption as bus, ScenarioBus, type FoundSignal } from './can-bus';

const ANY_BYTE = -1;

const every = option('Repeats it at this period, until "stop sending".', '100ms');
const extended = option('Whether the identifier has 29 bits. By default, if it needs them.', 'true');
const identifier = (summary: string): ReturnType<typeof value> =>
  value(`${summary} An identifier, or the name of a message.`, '0x100');

/** From the likes of `E0 2E 00`. Where it is allowed, `xx` is any byte. */
function readData(place: Place, allowsAny: boolean): number[] {
  return readBytes(place, (text) => {
    const pairs = text
      .trim()
      .split(/\s+/)
      .flatMap((word) => word.match(/..?/g) ?? []);
    const misfit = pairs.find((pair) => !(allowsAny ? /^([\da-f]{2}|xx)$/i : /^[\da-f]{2}$/i).test(pair));
    if (misfit !== undefined)
      throw place.fault(`${quoted(text)} is not pairs of hex digits, such as "E0 2E". A list of numbers will do too.`);
    return pairs.map((pair) => (/x/i.test(pair) ? ANY_BYTE : parseInt(pair, 16)));
  });
}

/** A frame that is being repeated keeps its rhythm, with the new data. */
function send(stage: Stage, { index, network }: ScenarioBus, frame: CanFrame, seconds: number | undefined): void {
  const period = seconds ?? network.tester.periodOf(frame);
  stage.apply({
    kind: 'can',
    bus: index,
    frame,
    ...(period === undefined ? { action: 'send' } : { action: 'repeat', period }),
  });
}

const sendFrame = defineInput(
  {
    'send frame': identifier('Sends a CAN frame.'),
    data: z.optional(textOrBytes('Hex digits such as "E0 2E", or a list of bytes.')),
    remote: option('Makes it a remote frame.', 'true'),
    extended,
    every,
    bus,
  },
  (step, stage) => {
    const own = ScenarioBus.of(step, stage);
    const { id, extended } = own.identifier(step, 'send frame');
    const [data, remote] = [
      ifGiven(step.at('data'), (place) => readData(place, false)),
      ifGiven(step.at('remote'), readFlag),
    ];
    const frame = step.blame(() => makeFrame({ id, extended, remote, data }));
    const period = ifGiven(step.at('every'), readSeconds);
    return () => send(stage, own, frame, period);
  },
);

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
        send(stage, own, makeFrame({ id: message.id, extended: message.extended, data }), period);
      }
    };
  },
);

const stopSending = defineInput(
  { 'stop sending': identifier('Stops repeating a frame.'), extended, bus },
  (step, stage) => {
    const own = ScenarioBus.of(step, stage);
    const { id, extended } = own.identifier(step, 'stop sending');
    return () => stage.apply({ kind: 'can', bus: own.index, action: 'stop', id, extended });
  },
);

const replay = defineInput({ replay: value('Begins to send the frames of a candump or ASC log.') }, (step, stage) => {
  const inputs = step.blame(() =>
    replayOf(step.pathOf(String(step.at('replay').value)), stage.rig, (text) =>
      stage.rig.board().chip.diagnostics.note(text, text),
    ),
  );
  return () => inputs.forEach((input) => stage.apply(input));
});

const expectFrame = defineStep(
  {
    'expect frame': identifier('A frame that an MCU has sent since the latest input.'),
    data: z.optional(textOrBytes('All of its data, as hex digits with xx for any byte, or as a list of bytes.')),
    extended,
    ...WITHIN,
    bus,
  },
  (step, stage) => {
    const own = ScenarioBus.of(step, stage);
    const { id, extended } = own.identifier(step, 'expect frame');
    const wanted = step.blame(() => makeFrame({ id, extended }));
    const [data, wait] = [ifGiven(step.at('data'), (place) => readData(place, true)), waiter(step, stage)];
    const show = (bytes?: readonly number[]): string =>
      `frame 0x${formatIdentifier(wanted)}${bytes ? ` [${bytes.map((byte) => (byte === ANY_BYTE ? 'xx' : formatBytes([byte]))).join(' ')}]` : ''}`;
    const hasData = (frame: CanFrame): boolean =>
      !data ||
      (data.length === frame.data.length &&
        data.every((byte, index) => byte === ANY_BYTE || byte === frame.data[index]));
    return () => {
      let [others, namesake]: [number, CanFrame?] = [0];
      const find = (): boolean =>
        own.framesFrom(own.unmatched).some(({ number, time, frame }) => {
          own.unmatched = number + 1;
          if (time < stage.lastInputAt) return false;
          if (keyOf(frame) !== keyOf(wanted)) others++;
          else namesake = frame;
          return namesake === frame && hasData(frame);
        });
      return wait({
        mcu: own.mcu,
        expected: `${show(data)} on ${own.network.name}`,
        look: () => [find()],
        accepts: (isFound) => isFound,
        describe: () =>
          namesake
            ? show(namesake.data)
            : others > 0
              ? `only ${formatCount(others, 'frame')} with other identifiers`
              : 'no frame',
      });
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

export const CAN_STEPS = [sendFrame, sendSignals, stopSending, replay, expectFrame, expectSignal];
