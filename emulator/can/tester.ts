import { WORLD_HERTZ } from '../core/clock-tree';
import { Component, ticksIn, type World } from '../core/component';
import { InputError } from '../core/errors';
import { Listeners } from '../core/listeners';
import type { CanBus } from './bus';
import { priorityOf, type CanFrame } from './frame';
import type { CanNode, Role } from './node';

const LONGEST_QUEUE = 100_000;
const MOST_REPEATS = 256;
/** As many as would put a controller bus-off. */
const MOST_ATTEMPTS = 32;

interface Due {
  readonly frame: CanFrame;
  due: number;
}

interface State {
  acknowledges: boolean;
  /** Frames to be sent once, in order. */
  queue: CanFrame[];
  repeats: (Due & { readonly period: number })[];
  /** The rest of a recording, the next frame last. */
  replay: Due[];
  /** Where the frame under way has come from. A number is a place in `repeats`. */
  sending: 'queue' | 'replay' | number | null;
  failures: number;
}

const isSameMessage = (a: CanFrame, b: Pick<CanFrame, 'id' | 'extended'>): boolean =>
  a.id === b.id && a.extended === b.extended;

/** The user's node. It stands for the rest of the vehicle, so it also acknowledges the frames that it sends itself. */
export class CanTester extends Component<State> implements CanNode {
  readonly name = 'you';
  readonly received = new Listeners<[CanFrame]>();
  /** Whether it is plugged in. This is no part of the machine's state. */
  isPresent = true;

  private readonly nextDue = this.alarm('nextDue', () => this.plan());

  constructor(
    world: World,
    private readonly bus: CanBus,
    /** Without a rate of its own it takes that of the first controller that is on the bus, and waits for one. */
    private readonly settings: { readonly bitRate?: number; readonly acknowledge?: boolean },
  ) {
    const acknowledges = settings.acknowledge ?? true;
    super(world, `canTester.${bus.name}`, {
      acknowledges,
      queue: [],
      repeats: [],
      replay: [],
      sending: null,
      failures: 0,
    });
  }

  role(): Role | undefined {
    if (!this.isPresent && this.state.queue.length === 0) return undefined;
    const bitRate =
      this.settings.bitRate ?? this.bus.nodes.find((node) => node !== this && node.role())?.role()?.bitRate;
    if (bitRate === undefined) return undefined;
    const { acknowledges } = this.state;
    return {
      bitRate,
      hears: true,
      acknowledges,
      flagsErrors: acknowledges,
      sending: 'normal',
      speaksForOthers: acknowledges,
    };
  }

  offer(): CanFrame | undefined {
    return this.choose()?.frame;
  }

  get acknowledges(): boolean {
    return this.state.acknowledges;
  }

  set acknowledges(acknowledges: boolean) {
    this.state.acknowledges = acknowledges;
  }

  get repeats(): readonly { readonly frame: CanFrame; readonly period: number }[] {
    return this.state.repeats;
  }

  get backlog(): { queued: number; toReplay: number } {
    return { queued: this.state.queue.length, toReplay: this.state.replay.length };
  }

  send(frame: CanFrame): void {
    if (this.state.queue.length >= LONGEST_QUEUE)
      throw new InputError(`${LONGEST_QUEUE} frames are waiting for ${this.bus.name} already.`);
    this.state.queue.push(frame);
    this.bus.wake(this.now);
  }

  /** Sends a frame now and every so many seconds. One of the same identifier is replaced, and keeps its rhythm. */
  repeat(frame: CanFrame, seconds: number): void {
    const { repeats } = this.state;
    const period = ticksIn(seconds);
    const index = repeats.findIndex((other) => isSameMessage(other.frame, frame));
    if (index >= 0) repeats[index] = { frame, period, due: Math.min(repeats[index].due, this.now + period) };
    else if (repeats.length < MOST_REPEATS) repeats.push({ frame, period, due: this.now });
    else throw new InputError(`At most ${MOST_REPEATS} frames can be repeated on one bus.`);
    this.plan();
  }

  /** In seconds, if a frame of this identifier is being repeated. */
  periodOf(message: Pick<CanFrame, 'id' | 'extended'>): number | undefined {
    const repeat = this.state.repeats.find(({ frame }) => isSameMessage(frame, message));
    return repeat && repeat.period / WORLD_HERTZ;
  }

  stopRepeating(message: Pick<CanFrame, 'id' | 'extended'>): void {
    const { state } = this;
    const underWay = typeof state.sending === 'number' ? state.repeats[state.sending] : undefined;
    state.repeats = state.repeats.filter(({ frame }) => !isSameMessage(frame, message));
    if (underWay) state.sending = state.repeats.includes(underWay) ? state.repeats.indexOf(underWay) : null;
    this.plan();
  }

  /** Replaces what is being replayed. Times are seconds from now, in rising order. */
  replay(frames: readonly { readonly time: number; readonly frame: CanFrame }[]): void {
    const { state, now } = this;
    state.replay = frames.map(({ time, frame }) => ({ frame, due: now + ticksIn(time) })).reverse();
    if (state.sending === 'replay') state.sending = null;
    this.plan();
  }

  begin(): void {
    this.state.sending = this.choose()?.source ?? null;
  }

  lose(): void {
    this.state.sending = null;
  }

  sent(): void {
    const { state } = this;
    if (state.sending === 'queue') state.queue.shift();
    if (state.sending === 'replay') state.replay.pop();
    if (typeof state.sending === 'number') {
      const repeat = state.repeats[state.sending];
      repeat.due = Math.max(repeat.due + repeat.period, this.now);
    }
    state.sending = null;
    state.failures = 0;
    this.plan();
  }

  failToSend(): void {
    if (++this.state.failures < MOST_ATTEMPTS) this.lose();
    else this.sent();
  }

  receive(frame: CanFrame): void {
    this.received.emit(frame);
  }

  failToReceive(): void {
    // It counts no errors.
  }

  clashWith(): void {
    // The controller at the other end gives the hint.
  }

  /** The most urgent of the frames that are due. */
  private choose(): { frame: CanFrame; source: State['sending'] } | undefined {
    const { queue, replay, repeats } = this.state;
    const { now } = this;
    let best: ReturnType<CanTester['choose']>;
    const consider = (frame: CanFrame, source: State['sending']): void => {
      if (!best || priorityOf(frame) < priorityOf(best.frame)) best = { frame, source };
    };
    if (queue.length > 0) consider(queue[0], 'queue');
    const recorded = replay.at(-1);
    if (recorded && recorded.due <= now) consider(recorded.frame, 'replay');
    repeats.forEach(({ frame, due }, index) => due <= now && consider(frame, index));
    return best;
  }

  private plan(): void {
    const { now, state } = this;
    const times = [...state.replay.slice(-1), ...state.repeats].map(({ due }) => due);
    const later = times.filter((due) => due > now);
    this.nextDue.at(later.length > 0 ? Math.min(...later) : null);
    if (later.length < times.length) this.bus.wake(now);
  }
}
