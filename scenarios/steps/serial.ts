// Streams of text: the USARTs, and what a program writes by host calls.
import type { Place } from '../../launch/documents/place';
import { formatBytes } from '../../messages/can';
import { waiter, WITHIN } from '../expectation';
import type { Stage } from '../stage';
import { defineInput, defineStep, type Step } from '../step';
import { mcuOption as mcu, option, quoted, readBytes, readWhole, textOrBytes } from '../terms';

/** In bytes: what is kept of a stream that no step has matched, and what a failure shows of it. */
const [KEPT, SHOWN] = [1 << 20, 160];

export const usartOption = option('The number of the USART.');

/** What has come since the last match, with one character for each byte. */
class Stream {
  private text = '';
  private arrived = '';

  add(bytes: Iterable<number>): void {
    this.arrived += Buffer.from([...bytes]).toString('latin1');
    if (this.arrived.length > 2 * KEPT) this.arrived = this.arrived.slice(-KEPT);
  }

  get tail(): Buffer {
    return Buffer.from((this.text + this.arrived).slice(-SHOWN), 'latin1');
  }

  /** Gives a function that looks through what is new, and uses the stream up to the end of a match. */
  search(bytes: readonly number[]): () => boolean {
    const wanted = Buffer.from(bytes).toString('latin1');
    return () => {
      const unsearched = this.text + this.arrived;
      const found = unsearched.indexOf(wanted);
      [this.text, this.arrived] =
        found < 0
          ? [unsearched.slice(-Math.max(wanted.length, SHOWN)), '']
          : ['', unsearched.slice(found + wanted.length)];
      return found >= 0;
    };
  }
}

const bytesAt = (place: Place): number[] => readBytes(place, (text) => [...Buffer.from(text)]);

function usartOf(step: Place, stage: Stage): { mcu: number; channel: number } {
  const place = [step, stage.file].map((holder) => holder.at('usart')).find(({ value }) => value !== undefined);
  if (!place) throw step.fault('say which "usart" is meant, here or at the top of the file.');
  const found = { mcu: stage.mcuOf(step), channel: readWhole(place, 99, 'the number of a USART') };
  place.blame(() => stage.rig.board(found.mcu).terminal(found.channel));
  return found;
}

function expectText(
  step: Place,
  key: string,
  stage: Stage,
  source: { mcu: number; name: string; stream: Stream },
): Step {
  const [place, wait] = [step.at(key), waiter(step, stage)];
  const wanted = bytesAt(place);
  if (wanted.length === 0) throw place.fault('there is nothing here to wait for.');
  const show = (bytes: Buffer): string =>
    Array.isArray(place.value) ? formatBytes([...bytes]) : quoted(bytes.toString());
  const { stream } = source;
  const find = stream.search(wanted);
  return () =>
    wait({
      mcu: source.mcu,
      expected: `${source.name} ${show(Buffer.from(wanted))}`,
      look: () => [find()],
      accepts: (isFound) => isFound,
      describe: () =>
        stream.tail.length === 0 ? 'nothing' : `${stream.tail.length < SHOWN ? '' : '…'}${show(stream.tail)}`,
    });
}

const sendSerial = defineInput(
  { 'send serial': textOrBytes('Sends a text, or a list of bytes, to a USART.'), usart: usartOption, mcu },
  (step, stage) => {
    const input = { kind: 'serial', ...usartOf(step, stage), bytes: bytesAt(step.at('send serial')) } as const;
    return () => stage.apply(input);
  },
);

const expectSerial = defineStep(
  {
    'expect serial': textOrBytes('A text, or a list of bytes, among what a USART has sent since the last match.'),
    usart: usartOption,
    ...WITHIN,
    mcu,
  },
  (step, stage) => {
    const { mcu, channel } = usartOf(step, stage);
    const name = stage.rig.qualify(mcu, `USART ${channel}`);
    const stream = stage.shared(name, () => {
      const heard = new Stream();
      stage.rig
        .board(mcu)
        .terminal(channel)
        .received.add(stage.once(mcu, (_, byte) => heard.add([byte])));
      return heard;
    });
    return expectText(step, 'expect serial', stage, { mcu, name: `${name} sends`, stream });
  },
);

const expectOutput = defineStep(
  {
    'expect output': textOrBytes('A text among what the program has written by host calls since the last match.'),
    ...WITHIN,
    mcu,
  },
  (step, stage) => {
    const owner = stage.mcuOf(step);
    const stream = stage.shared(`output ${owner}`, () => {
      const heard = new Stream();
      stage.rig.board(owner).chip.host.output.add(stage.once(owner, (_time, _stream, bytes) => heard.add(bytes)));
      return heard;
    });
    return expectText(step, 'expect output', stage, { mcu: owner, name: 'the program writes', stream });
  },
);

export const SERIAL_STEPS = [sendSerial, expectSerial, expectOutput];
