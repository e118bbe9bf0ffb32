import type { RunResult } from '../../emulator/chip/runner';
import { earliest, NEVER, type Time } from '../../emulator/core/time';
import type { Input, StampedInput } from '../../emulator/rig/inputs';
import type { Rig } from '../../emulator/rig/rig';
import { Checkpoints } from './checkpoints';

/** In milliseconds of emulating: how far apart checkpoints are, which is what replaying to a moment costs at most. */
const SPACING = 10;
/** They are further apart if taking them would cost more than this share of the time. */
const MOST_OVERHEAD = 0.2;

/** Roughly, in bytes. */
const sizeOf = ({ input }: StampedInput): number =>
  160 +
  ('bytes' in input
    ? 8 * input.bytes.length
    : 'frames' in input && Array.isArray(input.frames)
      ? 250 * input.frames.length
      : 0);

/**
 * A rig with a past: checkpoints, and every input with its time. Any moment since the first checkpoint can be reached
 * by replay. Going forwards again repeats the inputs, until a new one makes a new future.
 */
export class Timeline {
  private checkpoints: Checkpoints;
  /** In order of time. A checkpoint comes before the inputs of its instant. */
  private inputs: StampedInput[] = [];
  private inputBytes = 0;
  /** How many of them have been given. */
  private given = 0;
  /** In milliseconds: what may still be spent on emulating before the next checkpoint. */
  private credit = SPACING;
  /** Whether firmware has just used a file of the host's, which a replay must not do again. */
  private isPastLost = false;

  constructor(
    readonly rig: Rig,
    /** In bytes. With 0 there is no past. */
    readonly limit: number,
  ) {
    this.checkpoints = new Checkpoints(rig);
    this.startAfresh();
    for (const { chip } of rig.boards) chip.host.files.used.add(() => (this.isPastLost = true));
  }

  get now(): Time {
    return this.rig.now;
  }

  get start(): Time {
    return this.checkpoints.first;
  }

  get bytes(): number {
    return this.checkpoints.bytes + this.inputBytes;
  }

  get nextActivity(): Time {
    return earliest(this.rig.nextActivity, this.nextInput);
  }

  get isDormant(): boolean {
    return this.nextActivity >= NEVER;
  }

  /** Forgets the past, as after a snapshot has been loaded. */
  startAfresh(): void {
    [this.checkpoints, this.inputs, this.inputBytes, this.given] = [new Checkpoints(this.rig), [], 0, 0];
    this.isPastLost = false;
    if (this.limit > 0) this.checkpoints.take();
  }

  /** A new input. One that is refused leaves the future as it was. */
  apply(input: Input): void {
    const { rig, inputs } = this;
    const [now, stamped] = [rig.now, { input, time: rig.timeFor(input) }];
    rig.apply(input);
    if (this.limit === 0) return;
    for (const dropped of inputs.splice(this.given)) this.inputBytes -= sizeOf(dropped);
    this.checkpoints.dropAfter(now);
    this.given = inputs.length + 1;
    inputs.splice(inputs.findLastIndex(({ time }) => time <= stamped.time) + 1, 0, stamped);
    this.inputBytes += sizeOf(stamped);
    this.keepWithinLimit();
  }

  runUntil(end: Time): RunResult {
    const { rig } = this;
    for (;;) {
      const [due, began] = [this.nextInput, performance.now()];
      const result = rig.runUntil(earliest(end, due));
      this.credit -= performance.now() - began;
      if (this.isPastLost) this.startAfresh();
      if (result !== 'done') return result;
      if (this.credit <= 0 && !rig.isReplaying) this.mark();
      if (due > end) return result;
      rig.apply(this.inputs[this.given++].input);
    }
  }

  /** Takes a checkpoint, if this is a moment that can be one. */
  mark(): void {
    const { rig, given, inputs } = this;
    const { now } = rig;
    if (
      this.limit === 0 ||
      (given > 0 && inputs[given - 1].time >= now) ||
      rig.boards.some(({ runner }) => runner.time !== now)
    )
      return;
    const began = performance.now();
    this.checkpoints.take();
    this.keepWithinLimit();
    this.credit = Math.max(SPACING, (performance.now() - began) / MOST_OVERHEAD);
  }

  checkpointBefore(time: Time): Time | undefined {
    return this.checkpoints.before(time);
  }

  /** Goes back to the latest checkpoint that is not after a time. */
  restore(time: Time): void {
    this.checkpoints.restore(time);
    const { now } = this.rig;
    this.given = this.inputs.findLastIndex((input) => input.time < now) + 1;
  }

  private get nextInput(): Time {
    return this.inputs.at(this.given)?.time ?? NEVER;
  }

  private keepWithinLimit(): void {
    const { checkpoints } = this;
    while (this.bytes > this.limit) {
      if (this.inputBytes < this.limit / 2 && checkpoints.thin()) continue;
      if ((checkpoints.before(this.now + 1n) ?? 0n) <= checkpoints.first || !checkpoints.dropFirst()) return;
      const forgotten = this.inputs.splice(0, this.inputs.findLastIndex(({ time }) => time < checkpoints.first) + 1);
      for (const input of forgotten) this.inputBytes -= sizeOf(input);
      this.given -= forgotten.length;
    }
  }
}
