import type { RunResult } from '../../emulator/chip/runner';
import { fromSeconds, toSeconds, type Time } from '../../emulator/core/time';

/** A multiple of real time. */
export type Speed = number | 'max';

/** In milliseconds: the longest that a slice keeps requests waiting, and the rest between two paced slices. */
export const SLICE = 5;
const REST = 8;
/** A run that has fallen further behind than this does not race to make it up. */
const LARGEST_LAG = 100;
const SPEED_WINDOW = 500;
/** The stretch of virtual time between two looks at the real clock, while the CPU runs. */
const STRIDE = fromSeconds(0.0005);

export interface Paced {
  readonly now: Time;
  readonly nextActivity: Time;
  readonly isDormant: boolean;
  runUntil(end: Time): RunResult;
}

export interface PacerEvents {
  /** Called after each slice of a run that goes on. */
  progressed(): void;
  ended(result: Exclude<RunResult, 'done'>): void;
}

interface Mark {
  readonly real: number;
  readonly virtual: Time;
}

/** Runs a rig in short slices, held to real time, and leaves the thread free between them. */
export class Pacer {
  /** What the run has lately achieved. Null while it is not running. */
  measuredSpeed: number | null = null;
  private cancel?: () => void;
  private origin: Mark;
  private window: Mark;

  constructor(
    private readonly timeline: Paced,
    private readonly speed: Speed,
    private readonly events: PacerEvents,
  ) {
    this.origin = this.window = this.mark();
  }

  get isRunning(): boolean {
    return this.cancel !== undefined;
  }

  start(): void {
    if (this.isRunning) return;
    this.origin = this.window = this.mark();
    this.schedule(false);
  }

  stop(): void {
    this.cancel?.();
    this.cancel = undefined;
    this.measuredSpeed = null;
  }

  private mark(): Mark {
    return { real: performance.now(), virtual: this.timeline.now };
  }

  private schedule(mayRest: boolean): void {
    if (mayRest) {
      const timer = setTimeout(() => this.slice(), REST);
      this.cancel = (): void => clearTimeout(timer);
    } else {
      const immediate = setImmediate(() => this.slice());
      this.cancel = (): void => clearImmediate(immediate);
    }
  }

  private slice(): void {
    const { timeline } = this;
    const start = this.mark();
    const due = this.dueTime(start);
    let result: RunResult = 'done';
    while (result === 'done' && performance.now() - start.real < SLICE) {
      const { now, nextActivity } = timeline;
      if (due === undefined ? timeline.isDormant : now >= due) break;
      const next = nextActivity > now + STRIDE ? nextActivity : now + STRIDE;
      result = timeline.runUntil(due !== undefined && due < next ? due : next);
    }

    if (result !== 'done') {
      this.stop();
      this.events.ended(result);
      return;
    }
    this.measure();
    this.schedule(due !== undefined && timeline.now >= due);
    this.events.progressed();
  }

  /** The virtual time that this slice should reach, if there is a limit. */
  private dueTime(start: Mark): Time | undefined {
    // With nothing left to happen, "as fast as possible" would be no time at all.
    const speed = this.speed !== 'max' ? this.speed : this.timeline.isDormant ? 1 : undefined;
    const lag = start.real - this.origin.real - (1000 * toSeconds(start.virtual - this.origin.virtual)) / (speed ?? 1);
    if (speed === undefined || lag > LARGEST_LAG) this.origin = start;
    // Running a little ahead lets a step finish without waiting for the clock.
    if (speed === undefined) return undefined;
    return this.origin.virtual + fromSeconds((speed * (start.real + REST - this.origin.real)) / 1000);
  }

  private measure(): void {
    const now = this.mark();
    const elapsed = now.real - this.window.real;
    if (elapsed < SPEED_WINDOW && this.measuredSpeed !== null) return;
    const reached = (1000 * toSeconds(now.virtual - this.window.virtual)) / elapsed;
    this.measuredSpeed = elapsed < SPEED_WINDOW && this.speed !== 'max' ? Math.min(reached, this.speed) : reached;
    this.window = now;
  }
}
