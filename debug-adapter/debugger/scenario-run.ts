import type { RunResult } from '../../emulator/chip/runner';
import { earliest, NEVER, type Time } from '../../emulator/core/time';
import type { Target } from '../../inspector/target';
import type { Launched } from '../../launch/launch';
import type { Verdict } from '../../messages/scenarios';
import { Player } from '../../scenarios/player';
import type { Scenario } from '../../scenarios/scenario-file';
import type { Timeline } from '../history/timeline';
import type { Paced } from './pacer';

/** A timeline on which a scenario plays. What that gives as input becomes history, like the user's own. */
export class ScenarioRun implements Paced {
  private readonly player: Player;
  /** The latest time that the scenario has lived through. */
  private reached: Time;
  private isTold = false;

  constructor(
    private readonly timeline: Timeline,
    scenario: Scenario,
    launched: Launched,
    targets: readonly Target[],
  ) {
    this.player = new Player(scenario, launched, targets, timeline);
    this.reached = timeline.now;
  }

  get now(): Time {
    return this.timeline.now;
  }

  get nextActivity(): Time {
    return earliest(this.timeline.nextActivity, this.player.due);
  }

  get isDormant(): boolean {
    return this.nextActivity >= NEVER;
  }

  get isInThePast(): boolean {
    return this.now < this.reached;
  }

  /** It stops as the scenario ends. */
  runUntil(end: Time): RunResult {
    const { timeline, player } = this;
    for (let result: RunResult = 'done'; ;) {
      if (player.verdict) return this.isTold ? timeline.runUntil(end) : 'stopped';
      player.advance();
      if (player.due >= NEVER) continue;
      if (result !== 'done' || this.now >= end) return result;
      result = timeline.runUntil(earliest(end, player.due));
      if (!this.isInThePast) this.reached = this.now;
      if (result === 'stopped') return result;
    }
  }

  abandon(cause: string): void {
    if (!this.player.verdict) this.player.abandon(cause);
  }

  /** Gives it once. */
  takeVerdict(): Verdict | undefined {
    const verdict = this.isTold ? undefined : this.player.verdict;
    this.isTold ||= verdict !== undefined;
    return verdict;
  }
}
