import * as z from 'zod/mini';
import { makeFrame, type CanFrame } from '../../emulator/can/frame';
import { replayOf } from '../../launch/can-files';
import type { Place } from '../../launch/documents/place';
import { formatBytes, formatIdentifier, keyOf } from '../../messages/can';
import { formatCount } from '../../messages/units';
import { waiter, WITHIN } from '../expectation';
import { defineInput, defineStep } from '../step';
import { ifGiven, option, quoted, readBytes, readFlag, readSeconds, textOrBytes, value } from '../terms';
import { busOption as bus, everyOption as every, ScenarioBus } from './can-bus';

const ANY_BYTE = -1;
const formatByte = (byte: number): string => (byte === ANY_BYTE ? 'xx' : formatBytes([byte]));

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
    return () => own.send(frame, period);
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
      `frame 0x${formatIdentifier(wanted)}${bytes ? ` [${bytes.map(formatByte).join(' ')}]` : ''}`;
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

export const FRAME_STEPS = [sendFrame, stopSending, replay, expectFrame];
