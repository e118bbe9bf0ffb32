import { InputError } from '../core/errors';
import { Page, Trap } from '../core/memory';
import type { TimeSource } from '../core/scheduler';
import { NEVER, type Time } from '../core/time';
import type { Cpu, ExecutionWatch } from '../cpu/cpu';
import { DISABLED_LEVEL } from '../cpu/exceptions';
import type { Chip } from './chip';
import { IdleLoops } from './idle-loops';

/** Why a run is over: it reached its time, the watch stopped it, or the program called `exit`. */
export type RunResult = 'done' | 'stopped' | 'exited';

/** A sleeping chip may have events for ever, and none that wakes it. */
const EVENTS_IN_ONE_STEP = 100_000;

/**
 * Moves a chip through virtual time, giving the CPU each stretch between two alarms.
 * A run to time T rings every alarm up to T and executes every instruction that starts before T,
 * so the result never depends on how a run is cut into slices.
 */
export class Runner implements TimeSource {
  /** The interpreter, being the reference, goes without. */
  readonly idleLoops = this.chip.cpu.translator && new IdleLoops(this.chip, this.chip.cpu.translator);
  /** Of the CPU's cycles, those that passed while it was halted. This is no part of the machine's state. */
  cyclesSlept = 0;
  private running = false;
  private end: Time = 0n;
  private watchedAddresses: readonly number[] = [];
  private knownCycle = -1;
  private knownTime: Time = 0n;

  constructor(private readonly chip: Chip) {
    chip.power.modeChanged.add(() => {
      const { cpu, clocks, scheduler } = chip;
      if (chip.power.mode !== 'run') return;
      const slept = Math.max(0, clocks.cpu.tickFrom(scheduler.now) - cpu.cycles);
      cpu.cycles += slept;
      this.cyclesSlept += slept;
    });
  }

  /** CPU clock cycles since power-on, those spent asleep included. */
  get cycles(): number {
    return Math.max(this.chip.cpu.cycles, this.chip.clocks.cpu.ticks);
  }

  /** Whether the CPU is halted with no event to come, so that only outside input can wake it. */
  get isDormant(): boolean {
    return this.isHalted && this.chip.scheduler.nextDeadline >= NEVER;
  }

  get time(): Time {
    return this.chip.scheduler.now;
  }

  hasAlarmBy(time: Time): boolean {
    return this.chip.scheduler.nextDeadline <= time;
  }

  /** The chip does nothing before this. Stopping for the watch counts, even while the CPU is halted. */
  get nextActivity(): Time {
    return this.isHalted && !this.chip.cpu.watch?.wantsStop ? this.chip.scheduler.nextDeadline : this.time;
  }

  /** Whether the CPU is in standby, held in reset, or without a clock. */
  get isHalted(): boolean {
    return this.chip.power.mode !== 'run' || this.chip.clocks.cpu.frequency === 0;
  }

  runUntil(end: Time): RunResult {
    this.requireIdle();
    this.running = true;
    this.end = end;
    try {
      return this.advance();
    } finally {
      this.running = false;
      this.chip.scheduler.runner = undefined;
    }
  }

  /** Brings the end of the run that is under way forward. */
  endBy(time: Time): void {
    if (time >= this.end) return;
    this.end = time;
    this.yield();
  }

  /** Runs to the end of the next instruction, through any interrupt entry or sleep before it. */
  step(): void {
    const { cpu, scheduler, host } = this.chip;
    const before = cpu.instructions;
    const canGoOn = (): boolean => !this.isDormant && host.exitCode === null && (this.isHalted || cpu.hasCode);
    for (let events = 0; cpu.instructions === before && events < EVENTS_IN_ONE_STEP && canGoOn(); events++) {
      this.runUntil(this.isHalted ? scheduler.nextDeadline : this.cpuFreeAt + 1n);
    }
    // With no code to execute, a step is one cycle of waiting.
    if (!this.isHalted && cpu.instructions === before) this.runUntil(this.cpuFreeAt + 1n);
    if (!this.isHalted) this.runUntil(this.cpuFreeAt);
  }

  /** Has the watch asked before the instructions at some addresses, or before every one. */
  watch(watch: ExecutionWatch | undefined, addresses: readonly number[] | 'everywhere'): void {
    const { cpu, memory } = this.chip;
    for (const address of this.watchedAddresses) memory.trap(address, 1, Trap.Breakpoint, false);
    this.watchedAddresses = addresses === 'everywhere' ? [] : addresses;
    for (const address of this.watchedAddresses) memory.trap(address, 1, Trap.Breakpoint, true);
    if (addresses !== 'everywhere') cpu.translator?.watch(addresses);
    cpu.watch = watch;
    cpu.fetchMask = addresses === 'everywhere' || cpu.tracer ? 0 : Page.Fetch | Page.Timed | Page.Watched;
  }

  /** From now on, every instruction is interpreted and told of. */
  trace(tracer: Cpu['tracer']): void {
    Object.assign(this.chip.cpu, { tracer, fetchMask: 0 });
  }

  /** Acts on what has come up since the last instruction: a reset, or a reason to wake. */
  settle(): void {
    const { power, cpu, scheduler } = this.chip;
    if (scheduler.runner) return;
    const cause = power.takeRequestedReset();
    if (cause) this.chip.reset(cause);
    const isWanted = cpu.exceptions.request.level < DISABLED_LEVEL || cpu.exceptions.state.nmiPending;
    // A request wakes the chip whether or not PS lets the CPU accept it.
    if (isWanted && power.mode === 'sleep') power.enter('run');
    if (isWanted && power.mode === 'stop') power.enter('stabilising');
  }

  requireIdle(): void {
    if (this.running)
      throw new InputError('The machine is running: this cannot be done from inside one of its listeners.');
  }

  now(): Time {
    const { cycles } = this.chip.cpu;
    if (cycles !== this.knownCycle) {
      this.knownCycle = cycles;
      this.knownTime = this.chip.clocks.cpu.timeOf(cycles);
    }
    return this.knownTime;
  }

  yield(): void {
    this.chip.cpu.yield();
  }

  private get cpuFreeAt(): Time {
    return this.chip.clocks.cpu.timeOf(this.chip.cpu.cycles);
  }

  private advance(): RunResult {
    const { scheduler, cpu, clocks, host } = this.chip;
    let isStopping = false;
    while (host.exitCode === null) {
      this.settle();
      // A halted CPU has no next instruction to stop at. A picosecond puts its last one into the past.
      const { isHalted } = this;
      const isToStop = isHalted && cpu.watch?.wantsStop === true;
      if (isToStop && !isStopping) this.endBy(scheduler.now + 1n);
      isStopping ||= isToStop;
      const { end } = this;
      const { nextDeadline } = scheduler;
      const limit = nextDeadline < end ? nextDeadline : end;
      const lastCycle = isHalted ? 0 : clocks.cpu.tickFrom(limit);
      if (cpu.cycles < lastCycle) {
        this.knownCycle = -1;
        scheduler.runner = this;
        (this.idleLoops ?? cpu).run(lastCycle);
        if (cpu.stopRequested || host.exitCode !== null) scheduler.synchronise();
        scheduler.runner = undefined;
        if (cpu.stopRequested) {
          cpu.stopRequested = false;
          return 'stopped';
        }
      } else if (scheduler.now >= end && nextDeadline > end) {
        return isStopping ? 'stopped' : 'done';
      } else {
        scheduler.advanceTo(limit);
      }
    }
    return 'exited';
  }
}
