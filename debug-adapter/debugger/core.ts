import { InputError } from '../../emulator/core/errors';
import type { Time } from '../../emulator/core/time';
import type { ExecutionWatch } from '../../emulator/cpu/cpu';
import type { Scope } from '../../firmware/scopes';
import type { Place } from '../../inspector/call-stack';
import type { SourceFrame } from '../../inspector/frames';
import type { Target } from '../../inspector/target';
import { Threads, type Thread } from '../../inspector/threads';
import type { Evaluator } from '../../inspector/values/evaluate';
import type { Breakpoints, Site } from './breakpoints';
import { isAt, placeOf, Step, type Plan } from './stepping';
import { Tripwires, type Trip } from './tripwires';

/** `hiddenCalls` are the inlined calls that are to be shown as not yet entered. */
export type Stop = { readonly text?: string; readonly hiddenCalls?: number } & (
  | { readonly reason: 'entry' | 'step' | 'pause' | 'fault' | 'scenario' }
  | { readonly reason: 'breakpoint'; readonly sites: readonly Site[] }
);

/** Takes the place of stopping, while the past is searched. */
export interface Scan {
  readonly watched: readonly number[] | 'everywhere';
  /** Called before each watched instruction. */
  visit(address: number): void;
  /** A breakpoint would have stopped the run, which is best looked at as it was at this time. */
  found(stop: Stop, time: Time): void;
}

export interface CoreEvents {
  log(site: Site, message: string): void;
}

/** The debugger's hold on one CPU: it says when that has a reason to stop. */
export class Core implements ExecutionWatch {
  pendingStop?: Stop;
  /** Of the inlined calls at PC, those that are shown as not yet entered. */
  hiddenCalls = 0;
  private step?: Step;
  private scan?: Scan;
  /** Where the run was resumed, until the instruction there has been let through its own breakpoint. */
  private resumedAt?: Place;
  /** A breakpoint may be asked about twice before its instruction executes, but counts and logs only once. */
  private judged?: { readonly cycle: number; readonly stop?: Stop };
  private readonly known: Threads;
  private isRunning = false;
  private readonly tripwires: Tripwires;

  constructor(
    readonly mcu: number,
    readonly target: Target,
    private readonly breakpoints: Breakpoints,
    private readonly events: CoreEvents,
  ) {
    const { chip } = target;
    this.known = new Threads(target);
    this.tripwires = new Tripwires(target, (trip) => this.onTrip(trip));
    chip.cpu.exceptions.interrupting.add(() => {
      this.step?.letInterruptPass();
      if (this.step) this.watch();
    });
    // What a step was waiting for will not come after a reset.
    chip.wasReset.add(() => {
      this.resumedAt = undefined;
      if (this.step) this.stopSoon({ reason: 'step' });
    });
    chip.diagnostics.reported.add(({ severity, message }) => {
      if (severity === 'error' && this.isRunning) this.stopSoon({ reason: 'fault', text: message });
    });
  }

  /** From the innermost out. */
  get frames(): readonly SourceFrame[] {
    if (!this.isRunning) return this.known.cpuFrames.slice(this.hiddenCalls);
    this.known.forget();
    return this.known.cpuFrames;
  }

  get threads(): readonly Thread[] {
    const { frames } = this;
    const [cpu, ...waiting] = this.known.all;
    return [{ ...cpu, frames }, ...waiting];
  }

  /** The inlined calls that the user sees the CPU within, from the outside in. */
  get within(): Scope[] {
    const calls = this.target.debugInfo.inlinedAt(this.target.chip.cpu.pc);
    return calls.slice(0, calls.length - this.hiddenCalls);
  }

  get hasSource(): boolean {
    return this.target.debugInfo.rowAt(this.target.chip.cpu.pc) !== undefined;
  }

  get wantsStop(): boolean {
    return this.pendingStop !== undefined;
  }

  /** Lets the next instruction through its breakpoint. A sleeping CPU has not reached that instruction yet. */
  passBreakpoint(): void {
    const { cpu, power } = this.target.chip;
    this.resumedAt = this.breakpoints.at(this.mcu, cpu.pc) && power.mode === 'run' ? placeOf(cpu) : undefined;
  }

  go(plan: Plan | undefined): void {
    this.step = plan && new Step(this.target.chip.cpu, plan);
    this.isRunning = true;
    this.breakpointsChanged();
  }

  /** Without a scan, the past is replayed with nothing watched. Either way it lasts until `hold`. */
  replay(scan?: Scan): void {
    this.scan = scan;
    this.step = this.pendingStop = this.resumedAt = this.judged = undefined;
    this.isRunning = false;
    if (scan) return this.breakpointsChanged();
    this.tripwires.set([]);
    this.target.board.runner.watch(undefined, []);
  }

  /** A breakpoint in code that is not reported now is met again by itself. Anything else waits its turn. */
  hold(reported: Stop | undefined): void {
    const { pendingStop } = this;
    this.isRunning = false;
    this.step = this.scan = undefined;
    this.hiddenCalls = reported?.hiddenCalls ?? 0;
    this.forgetFrames();
    if (reported ?? (pendingStop?.text === undefined || pendingStop === this.judged?.stop))
      this.pendingStop = undefined;
  }

  forgetFrames(): void {
    this.known.forget();
  }

  /** To be called when the CPU has been sent elsewhere. */
  forgetPlace(): void {
    this.hiddenCalls = 0;
    this.judged = undefined;
  }

  breakpointsChanged(): void {
    this.tripwires.set(this.breakpoints.eventsOn(this.mcu));
    this.watch();
  }

  shouldStop(address: number): boolean {
    if (this.pendingStop) return true;
    const { cpu, scheduler } = this.target.chip;
    const sites = this.breakpoints.at(this.mcu, address);
    if (sites && this.judged?.cycle !== cpu.cycles) this.judged = { cycle: cpu.cycles, stop: this.judge(sites) };
    const stop = sites && this.judged?.stop;
    if (this.scan) {
      this.scan.visit(address);
      if (stop) this.scan.found(stop, scheduler.now);
      return false;
    }
    if (this.resumedAt && isAt(cpu, this.resumedAt)) this.resumedAt = undefined;
    else this.pendingStop = stop;

    if (this.step && !this.pendingStop) {
      const { watched } = this.step;
      if (this.step.isOver()) this.pendingStop = { reason: 'step', hiddenCalls: this.step.hiddenCalls };
      else if (this.step.watched !== watched) this.watch();
    }
    return this.pendingStop !== undefined;
  }

  /** Brings the engine's watch into line with the breakpoints and the step. */
  private watch(): void {
    const watched = this.pendingStop ? 'everywhere' : (this.scan?.watched ?? this.step?.watched ?? []);
    const addresses = watched === 'everywhere' ? watched : this.breakpoints.addressesOn(this.mcu).concat(watched);
    this.target.board.runner.watch(this, addresses);
    this.target.chip.cpu.yield();
  }

  private onTrip({ sites, describe, isInstant }: Trip): void {
    const judged = this.isRunning || this.scan ? this.judge(sites) : undefined;
    if (!judged) return;
    const stop = { ...judged, text: judged.text ?? describe() };
    if (this.scan) this.scan.found(stop, this.target.chip.scheduler.now - BigInt(isInstant));
    else this.stopSoon(stop);
  }

  /** Going backwards, nothing is counted or logged. A condition that cannot be evaluated stops the run, and says why. */
  private judge(reached: readonly Site[]): Stop | undefined {
    let text: string | undefined;
    const sites = reached.filter((site) => {
      const { verdict, breakpoint } = site;
      let evaluator: Evaluator | undefined;
      const here = (): Evaluator => (evaluator ??= this.target.evaluatorAt(this.target.chip.cpu.pc, site.hiddenCalls));
      try {
        if (!verdict.holds(here)) return false;
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        text = `The breakpoint's condition cannot be evaluated: ${error.message}`;
        return true;
      }
      if (this.scan) return !verdict.onlyLogs;
      if (!verdict.suits(++breakpoint.hits)) return false;
      if (verdict.onlyLogs) this.events.log(site, verdict.message(here));
      return !verdict.onlyLogs;
    });
    return sites.length > 0 ? { reason: 'breakpoint', sites, text, hiddenCalls: sites[0].hiddenCalls } : undefined;
  }

  private stopSoon(stop: Stop): void {
    this.pendingStop ??= stop;
    this.watch();
  }
}
