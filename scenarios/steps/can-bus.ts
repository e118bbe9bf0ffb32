import type { CanFrame } from '../../emulator/can/frame';
import type { Time } from '../../emulator/core/time';
import type { CanNetwork } from '../../emulator/rig/can-network';
import { Ring } from '../../instruments/ring';
import type { Place } from '../../launch/documents/place';
import { keyOf, type Identifier } from '../../messages/can';
import { signalsIn, type CanMessage, type CanSignal } from '../../messages/can-signals';
import { parseNumber } from '../../messages/numbers';
import { suggest } from '../../messages/suggestions';
import type { Stage } from '../stage';
import { ifGiven, option, quoted, readChoice, readFlag } from '../terms';

const FRAMES_KEPT = 20_000;

export const busOption = option(
  "The name of the CAN bus, or of a channel on it. By default the file's, or the board's first.",
  'CAN0',
);

export const everyOption = option('Repeats it at this period, until "stop sending".', '100ms');

interface HeardFrame {
  /** Counts from 0. */
  readonly number: number;
  readonly time: Time;
  readonly frame: CanFrame;
}

export interface FoundSignal {
  readonly message: CanMessage;
  readonly signal: CanSignal;
}

/** One CAN bus as a scenario knows it: the names in its DBC file, what the MCUs have sent, and what was sent to them. */
export class ScenarioBus {
  readonly network: CanNetwork;
  /** The data that the scenario last gave each message. */
  readonly sent = new Map<CanMessage, number[]>();
  /** The number of the first frame that no step has matched or passed over. */
  unmatched = 0;
  private readonly frames = new Ring<HeardFrame>(FRAMES_KEPT);
  private count = 0;
  /** By message: those of its signals that steps ask about, each with the latest frame that carried it. */
  private readonly followed = new Map<
    number,
    { message: CanMessage; latest: Map<CanSignal, HeardFrame | undefined> }
  >();

  private constructor(
    private readonly stage: Stage,
    readonly index: number,
  ) {
    this.network = stage.rig.network(index);
    this.network.tester.received.add(
      stage.once(undefined, (time, frame) => this.hear({ number: this.count++, time, frame })),
    );
  }

  static of(step: Place, stage: Stage): ScenarioBus {
    const { networks } = stage.rig;
    if (networks.length === 0) throw step.fault('the machine has no CAN bus.');
    const names = networks.flatMap(({ name, members }, bus) =>
      [name, ...members.map((member) => member.name)].map((each) => [each, bus] as const),
    );
    const read = (holder: Place): number | undefined =>
      ifGiven(holder.at('bus'), (place) => readChoice(place, Object.fromEntries(names)));
    const index = read(step) ?? read(stage.file) ?? 0;
    return stage.shared(`bus ${index}`, () => new ScenarioBus(stage, index));
  }

  /** The first MCU that is on it. */
  get mcu(): number {
    return this.stage.rig.boards.indexOf(this.network.members[0].board);
  }

  /** A frame that is being repeated keeps its rhythm, with the new data. */
  send(frame: CanFrame, period = this.network.tester.periodOf(frame)): void {
    const input = { kind: 'can', bus: this.index, frame } as const;
    this.stage.apply(period === undefined ? { ...input, action: 'send' } : { ...input, action: 'repeat', period });
  }

  /** From the one of this number on, as far as they are kept. */
  framesFrom(number: number): HeardFrame[] {
    const length = Math.max(0, Math.min(this.frames.length, this.count - number));
    return Array.from({ length }, (_, index) => this.frames.at(this.frames.length - length + index));
  }

  /** Gives a function that returns the latest frame to have carried a signal. */
  follow({ message, signal }: FoundSignal): () => HeardFrame | undefined {
    const followed = this.followed.get(keyOf(message)) ?? {
      message,
      latest: new Map<CanSignal, HeardFrame | undefined>(),
    };
    this.followed.set(keyOf(message), followed);
    followed.latest.set(signal, undefined);
    return () => followed.latest.get(signal);
  }

  /** A number, or the name of a message. */
  identifier(step: Place, key: string): Identifier {
    const written = String(step.at(key).value).trim();
    const id = parseNumber(written);
    if (id !== undefined) return { id, extended: ifGiven(step.at('extended'), readFlag) ?? id > 0x7ff };
    const messages = this.messages(step, `${quoted(written)} is not an identifier such as 0x100, and `);
    const message = messages.find(({ name }) => name === written);
    if (message) return message;
    throw step.at(key).fault(
      `there is no message ${quoted(written)}. ${suggest(
        written,
        messages.map(({ name }) => name),
      )}`,
    );
  }

  /** By its name or, where several messages have one of that name, as `Message.Signal`. */
  signal(written: string, place: Place): FoundSignal {
    const messages = this.messages(place);
    const [name, owner] = written.trim().split('.').reverse() as [string, string?];
    const found = messages
      .filter((message) => owner === undefined || message.name === owner)
      .flatMap((message) =>
        message.signals.filter((signal) => signal.name === name).map((signal) => ({ message, signal })),
      );
    if (found.length === 1) return found[0];
    if (found.length > 1)
      throw place.fault(`several messages have a ${name}. Write it like ${found[0].message.name}.${name}.`);
    const names = messages.flatMap((message) =>
      message.signals.map((signal) => (owner === undefined ? signal.name : `${message.name}.${signal.name}`)),
    );
    throw place.fault(`there is no signal ${quoted(written)}. ${suggest(written, names)}`);
  }

  private messages(place: Place, preface = ''): readonly CanMessage[] {
    const database = this.stage.launched.databases.at(this.index);
    if (!database) throw place.fault(`${preface}the board file gives ${this.network.name} no "dbc".`);
    return database.messages;
  }

  private hear(heard: HeardFrame): void {
    this.frames.push(heard);
    const followed = this.followed.get(keyOf(heard.frame));
    for (const signal of followed ? signalsIn(followed.message, heard.frame.data) : [])
      if (followed?.latest.has(signal)) followed.latest.set(signal, heard);
  }
}
