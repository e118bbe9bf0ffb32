import { InputError } from '../emulator/core/errors';
import { formatAddress } from '../emulator/core/format';
import { NEVER, type Time } from '../emulator/core/time';
import type { Target } from '../inspector/target';
import type { Place } from '../launch/documents/place';
import { about } from '../launch/files';
import type { Launched } from '../launch/launch';
import type { Failure, Verdict } from '../messages/scenarios';
import type { Scenario } from './scenario-file';
import { Stage, type Door } from './stage';
import { Mismatch, type Step } from './step';

/**
 * Plays one scenario on a rig that somebody else runs. It acts only at times of its own choosing, so the result is the
 * same at any speed, and however often a debugger stops the run.
 */
export class Player {
  /** Set once the scenario is over. */
  verdict?: Verdict;
  /** When it next wants `advance` to be called. */
  due: Time;
  private readonly stage: Stage;
  private readonly script: Iterator<Time, void>;
  private current: Place;

  /** Refuses a scenario that names what is not there. */
  constructor(
    private readonly scenario: Scenario,
    launched: Launched,
    targets: readonly Target[],
    door: Door = launched.rig,
  ) {
    const stage = (this.stage = new Stage(launched, targets, scenario.document, door));
    const written = [...scenario.before, ...scenario.steps];
    this.script = this.play(
      about(scenario.file, () => written.map(({ kind, place }) => ({ place, perform: kind.prepare(place, stage) }))),
    );
    [this.due, this.current] = [launched.rig.now, scenario.document];
  }

  /** To be called when the rig has reached `due`, or its program has ended. */
  advance(): void {
    const { stage } = this;
    try {
      while (!this.verdict && (stage.rig.now >= this.due || stage.hasEnded)) {
        const next = this.script.next();
        if (next.done) this.end({ status: 'passed' });
        else this.due = next.value;
      }
    } catch (error) {
      if (error instanceof Mismatch) this.end({ status: 'failed', failure: this.describe(error) });
      else if (error instanceof InputError) this.abandon(error.message);
      else throw error;
    }
  }

  abandon(cause: string): void {
    const { line } = this.current;
    this.script.return?.();
    this.end({ status: 'error', message: `${this.scenario.file} line ${line}: ${cause}`, line });
  }

  private end(verdict: Verdict): void {
    [this.verdict, this.due] = [verdict, NEVER];
  }

  private *play(steps: readonly { place: Place; perform: Step }[]): Generator<Time, void> {
    for (const { place, perform } of steps) {
      this.current = place;
      yield* perform() ?? [];
    }
    const { rig, isExitExpected } = this.stage;
    if (rig.exitCode && !isExitExpected)
      throw new Mismatch('the program goes on, or exits with 0', `it has exited with ${rig.exitCode}`, { mcu: 0 });
  }

  private describe({ expected, actual, culprit }: Mismatch): Failure {
    const { rig, targets } = this.stage;
    const target = targets[culprit.mcu];
    const { cpu, power } = target.chip;
    const pc = culprit.pc ?? cpu.pc;
    const source = target.sourceAt(pc);
    const name = target.debugInfo.functionAt(pc)?.name ?? target.debugInfo.nameOf(pc) ?? formatAddress(pc);
    const state = culprit.pc === undefined && power.mode !== 'run' ? `, in ${power.mode} mode` : '';
    return {
      line: this.current.line,
      expected,
      actual,
      mcu: culprit.mcu,
      firmware: `${rig.qualify(culprit.mcu, name)}${source ? ` (${source.buildPath}:${source.line})` : ''}${state}`,
      source: source?.path === undefined ? undefined : { path: source.path, line: source.line },
    };
  }
}
