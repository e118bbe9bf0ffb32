import { InputError } from '../../emulator/core/errors';
import type { Input } from '../../emulator/rig/inputs';
import type { Rig } from '../../emulator/rig/rig';
import type { SourceFrame } from '../../inspector/frames';
import type { Target } from '../../inspector/target';
import { summariseFailure, type Verdict } from '../../messages/scenarios';
import { PreviousInstruction, PreviousLine, type BackStep } from '../history/back-steps';
import { Search } from '../history/search';
import type { Timeline } from '../history/timeline';
import type { Breakpoints } from './breakpoints';
import { Core, type CoreEvents, type Stop } from './core';
import { Pacer, SLICE, type Speed } from './pacer';
import type { ScenarioRun } from './scenario-run';
import { leaveInlined, runTo, stepInstruction, stepLine, stepOverInstruction, type Plan } from './stepping';

export interface DebuggerEvents extends CoreEvents {
  /** Called every few milliseconds during a run. */
  progressed(): void;
  stopped(core: Core, stop: Stop): void;
  exited(code: number): void;
  scenarioEnded(verdict: Verdict): void;
  /** Every chip has gone to sleep with no event to come. */
  dormant(): void;
}

const NO_CALLER = 'There is no caller to step out to.';

/** A search that is under way, and what has to wait for its end. */
interface Rewinding {
  readonly search: Search;
  readonly waiting: (() => void)[];
}

/** Runs, steps, rewinds and stops the MCUs of a rig, always all together. It knows no protocol. */
export class Debugger {
  readonly rig: Rig;
  readonly cores: readonly Core[];
  private readonly pacer: Pacer;
  private rewinding?: Rewinding;
  /** The next slice of a search, or a stop that must follow the answer to its request. */
  private soon?: NodeJS.Immediate;
  private lastStopped: Core;
  private wasDormant = false;

  constructor(
    readonly timeline: Timeline,
    targets: readonly Target[],
    breakpoints: Breakpoints,
    speed: Speed,
    private readonly events: DebuggerEvents,
    private readonly scenario?: ScenarioRun,
  ) {
    this.rig = timeline.rig;
    this.cores = targets.map((target, mcu) => new Core(mcu, target, breakpoints, events));
    [this.lastStopped] = this.cores;
    this.pacer = new Pacer(scenario ?? timeline, speed, {
      progressed: () => this.checkProgress(),
      ended: (result) => this.conclude(result),
    });
  }

  get isRunning(): boolean {
    return this.pacer.isRunning || this.rewinding !== undefined;
  }

  get measuredSpeed(): number | null {
    return this.pacer.measuredSpeed;
  }

  /** A breakpoint on the very first instruction counts. */
  start(stopOnEntry: boolean): void {
    if (stopOnEntry) this.halt(this.cores[0], { reason: 'entry' });
    else this.run();
  }

  resume(): void {
    if (this.isRunning) return;
    this.lastStopped.passBreakpoint();
    this.run();
  }

  /** Code with no source is stepped by instruction, whatever was asked. */
  stepOver(core: Core, byInstruction: boolean): void {
    this.step(
      core,
      byInstruction || !core.hasSource ? stepOverInstruction(core.target) : stepLine(core.target, false, core.within),
    );
  }

  /** Entering a call that was inlined takes no time. */
  stepIn(core: Core, byInstruction: boolean): void {
    if (byInstruction || !core.hasSource) this.step(core, stepInstruction());
    else if (core.hiddenCalls === 0 || this.isRunning) this.step(core, stepLine(core.target, true, core.within));
    else this.haltSoon(core, { reason: 'step', hiddenCalls: core.hiddenCalls - 1 });
  }

  /** Runs until a task that is waiting has got back to one of its frames. */
  awaitFrame(core: Core, frame: SourceFrame | undefined): void {
    if (!frame) throw new InputError(NO_CALLER);
    this.step(core, runTo(frame.machine));
  }

  stepOut(core: Core): void {
    const [own, caller] = [core.frames[0], core.frames.at(1)];
    if (!caller) throw new InputError(NO_CALLER);
    this.step(core, own.isInlined ? leaveInlined(core.target, core.within) : runTo(caller.machine));
  }

  stepBack(core: Core, byInstruction: boolean): void {
    const { target } = core;
    this.rewind(core, () =>
      byInstruction || !core.hasSource ? new PreviousInstruction(target) : new PreviousLine(target, core.within),
    );
  }

  reverse(core: Core): void {
    this.rewind(core, () => undefined);
  }

  pause(core: Core): void {
    if (this.rewinding) this.rewinding.search.isCancelled = true;
    else if (this.isRunning) this.halt(core, { reason: 'pause' });
  }

  /** Has the rig put into another state, which has no past, and stops there. If that fails, nothing changes. */
  jump(load: () => void): void {
    this.requireForwards();
    load();
    this.scenario?.abandon('the scenario cannot go on from a snapshot that was loaded during it.');
    this.pacer.stop();
    for (const core of this.cores) core.replay();
    this.timeline.startAfresh();
    this.haltSoon(this.cores[0], { reason: 'entry' });
  }

  /** Ends the run with no event. */
  dispose(): void {
    this.pacer.stop();
    clearImmediate(this.soon);
  }

  /** Everything that changes the rig from outside comes through here. */
  apply(input: Input): void {
    this.whenForwards(() => {
      this.timeline.apply(input);
      if (this.scenario?.isInThePast)
        this.scenario.abandon('the scenario cannot go on, because its past has been changed.');
      for (const core of this.cores) core.forgetFrames();
      if (input.kind === 'cpu' && input.register === 'pc') this.cores[input.mcu ?? 0].forgetPlace();
    });
  }

  breakpointsChanged(): void {
    if (!this.rewinding) for (const core of this.cores) core.breakpointsChanged();
  }

  /** While the past is being searched, the rig is at no moment that means anything. */
  requireForwards(): void {
    if (this.rewinding) throw new InputError('The run is going backwards. Pause it first.');
  }

  private whenForwards(action: () => void): void {
    if (this.rewinding) this.rewinding.waiting.push(action);
    else action();
  }

  private step(core: Core, plan: Plan): void {
    this.requireForwards();
    if (!this.isRunning) this.lastStopped.passBreakpoint();
    core.passBreakpoint();
    this.run(core, plan);
  }

  private run(stepped?: Core, plan?: Plan): void {
    clearImmediate(this.soon);
    this.wasDormant = false;
    for (const core of this.cores) core.go(core === stepped ? plan : undefined);
    this.pacer.start();
  }

  private rewind(core: Core, makeStep: () => BackStep | undefined): void {
    this.requireForwards();
    if (this.timeline.limit === 0)
      throw new InputError('There is no going back, because "history" is 0 in the launch configuration.');
    this.pacer.stop();
    const rewinding: Rewinding = (this.rewinding = {
      search: new Search(this.timeline, this.cores, core, makeStep()),
      waiting: [],
    });
    const steps = rewinding.search.run();
    const slice = (): void => {
      let step = steps.next();
      for (const began = performance.now(); !step.done && performance.now() - began < SLICE;) step = steps.next();
      if (!step.done) return this.later(slice);
      this.rewinding = undefined;
      for (const each of this.cores) each.replay();
      for (const action of rewinding.waiting) attempt(action);
      this.halt(step.value.core, step.value.stop);
    };
    this.later(slice);
  }

  private checkProgress(): void {
    const { isDormant } = this.scenario ?? this.timeline;
    if (isDormant && !this.wasDormant) this.events.dormant();
    this.wasDormant = isDormant;
    this.events.progressed();
  }

  /** A scenario that has passed ends the session. One that has not leaves the rig to be looked at. */
  private conclude(result: 'stopped' | 'exited'): void {
    const verdict = this.scenario?.takeVerdict();
    if (verdict) this.events.scenarioEnded(verdict);
    if (verdict?.status === 'passed') this.events.exited(0);
    else if (verdict?.status === 'failed')
      this.halt(this.cores[verdict.failure.mcu], { reason: 'scenario', text: summariseFailure(verdict.failure) });
    else if (verdict) this.halt(this.cores[0], { reason: 'pause' });
    else if (result === 'exited') this.events.exited(this.rig.exitCode ?? 0);
    else this.reportEarliestStop();
  }

  private reportEarliestStop(): void {
    const timeOf = ({ target }: Core): bigint => target.board.runner.time;
    const [core = this.cores[0]] = this.cores
      .filter(({ pendingStop }) => pendingStop)
      .sort((a, b) => Number(timeOf(a) - timeOf(b)));
    this.halt(core, core.pendingStop ?? { reason: 'pause' });
  }

  private later(action: () => void): void {
    clearImmediate(this.soon);
    this.soon = setImmediate(action);
  }

  private haltSoon(core: Core, stop: Stop): void {
    this.later(() => this.halt(core, stop));
  }

  private halt(stopped: Core, stop: Stop): void {
    this.pacer.stop();
    this.lastStopped = stopped;
    for (const core of this.cores) core.hold(core === stopped ? stop : undefined);
    this.events.stopped(stopped, stop);
  }
}

/** The request that gave an input has been answered, so there is nobody left to refuse it to. */
function attempt(action: () => void): void {
  try {
    action();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
  }
}
