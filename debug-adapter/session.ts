import { InputError } from '../emulator/core/errors';
import type { Input } from '../emulator/rig/inputs';
import type { SourceFrame } from '../inspector/frames';
import { targetsOf } from '../inspector/target';
import type { Launched } from '../launch/launch';
import { SerialPorts } from '../launch/serial-ports';
import { mcuOfThread, threadOf } from '../messages/protocol';
import { launchAndReport } from './assembly-problems';
import type { Client } from './client';
import { Breakpoints } from './debugger/breakpoints';
import type { Core } from './debugger/core';
import { Debugger } from './debugger/debugger';
import { ScenarioRun } from './debugger/scenario-run';
import { Timeline } from './history/timeline';
import { Instruments, type InstrumentChoices } from './instruments';
import type { LaunchArguments } from './launch-arguments';
import { LiveWatch } from './live-watch';
import { describeBreakpoint } from './requests/breakpoints';
import { RunReporter } from './run-reporter';
import { VariableView } from './views/variable-view';

interface Run {
  readonly options: LaunchArguments;
  readonly launched: Launched;
  readonly debugger: Debugger;
  readonly reporter: RunReporter;
  readonly instruments: Instruments;
  readonly liveWatch: LiveWatch;
  readonly ports: SerialPorts;
  hasStarted: boolean;
}

/** In milliseconds. */
const LAUNCH_WAIT = 200;

/** What the requests of one debug session share. A restart replaces the run, and keeps the breakpoints. */
export class Session {
  readonly breakpoints = new Breakpoints();
  readonly variables = new VariableView();
  /** Work that must follow the response to the current request, because the events it causes must. */
  readonly afterResponse: (() => void)[] = [];
  private readonly choices: InstrumentChoices = { databases: new Map() };
  private run?: Run;
  private isConfigured = false;
  private launchWait?: NodeJS.Timeout;

  constructor(readonly client: Client) {}

  get options(): LaunchArguments {
    return this.requireRun().options;
  }

  get debugger(): Debugger {
    return this.requireRun().debugger;
  }

  get instruments(): Instruments {
    return this.requireRun().instruments;
  }

  get launched(): Launched {
    return this.requireRun().launched;
  }

  get liveWatch(): LiveWatch {
    return this.requireRun().liveWatch;
  }

  get mcuNames(): readonly string[] {
    return this.run?.launched.rig.names ?? [];
  }

  core(mcu = 0): Core {
    const { cores } = this.debugger;
    if (!(mcu in cores)) throw new InputError(`There is no MCU number ${mcu}.`);
    return cores[mcu];
  }

  /** Some clients name no thread, or 0, to mean any. */
  thread(threadId?: number): Core {
    return this.core(threadId ? mcuOfThread(threadId) : 0);
  }

  /** The frames of a task that waits for the CPU, or undefined for any other thread. */
  framesOfTask(threadId = 0): readonly SourceFrame[] | undefined {
    const core = this.thread(threadId);
    if (threadId <= threadOf(core.mcu)) return undefined;
    return core.threads.find(({ number }) => threadOf(core.mcu, number) === threadId)?.frames;
  }

  /**
   * The client is asked for its breakpoints once the program is loaded, so that they bind at once.
   * One that will not launch before it is asked has to wait a moment.
   */
  awaitLaunch(): void {
    this.launchWait = setTimeout(() => this.askForConfiguration(), LAUNCH_WAIT);
  }

  /** Reads the image and builds a fresh machine. If that fails, the run before is left as it was. */
  launch(options: LaunchArguments): void {
    this.run?.launched.flashFile?.save();
    const launched = launchAndReport(this.client, options);
    const { rig } = launched;
    const targets = targetsOf(launched, options);
    const timeline = new Timeline(rig, options.history * 2 ** 20);
    const scenario = options.scenario && new ScenarioRun(timeline, options.scenario, launched, targets);
    this.end();

    const tell = (message: string): void => this.client.tell(message);
    const instruments = new Instruments(launched, this.choices, tell);
    const liveWatch = new LiveWatch(rig, targets);
    const reporter = new RunReporter(this.client, launched, targets, {
      speed: () => running.measuredSpeed,
      sample: () => liveWatch.sample(),
      stopping: () => {
        launched.flashFile?.save();
        instruments.flush();
        this.variables.clear();
      },
    });
    const breakpoints = options.noDebug ? new Breakpoints() : this.breakpoints;
    const running: Debugger = new Debugger(timeline, targets, breakpoints, options.speed, reporter, scenario);
    const ports = new SerialPorts(rig, { tell, apply: (input) => running.apply(input) });
    this.run = { options, launched, reporter, instruments, liveWatch, ports, debugger: running, hasStarted: false };
    for (const breakpoint of this.breakpoints.bindTo(targets)) {
      this.client.send('breakpoint', { reason: 'changed', breakpoint: describeBreakpoint(this.client, breakpoint) });
    }
    this.afterResponse.push(() => this.askForConfiguration());
    this.startIfReady();
  }

  /** Nothing runs before the client has set its breakpoints. */
  finishConfiguration(): void {
    this.isConfigured = true;
    this.startIfReady();
  }

  breakpointsChanged(): void {
    this.run?.debugger.breakpointsChanged();
  }

  /** Changes the rig from outside. A run that goes on shows the result by itself. */
  apply(inputs: readonly Input[]): void {
    const run = this.requireRun();
    for (const input of inputs) run.debugger.apply(input);
    if (run.debugger.isRunning) return;
    this.afterResponse.push(() => {
      run.reporter.edited();
      const mayMoveFrames = inputs.some(({ kind }) => kind === 'cpu' || kind === 'poke' || kind === 'write');
      if (mayMoveFrames && this.client.abilities.supportsInvalidatedEvent)
        this.client.send('invalidated', { areas: ['all'] });
    });
  }

  end(): void {
    this.run?.debugger.dispose();
    this.run?.ports.close();
    this.run?.instruments.dispose();
    this.run?.launched.flashFile?.save();
    this.run = undefined;
    this.variables.clear();
  }

  private askForConfiguration(): void {
    if (this.launchWait === undefined) return;
    clearTimeout(this.launchWait);
    this.launchWait = undefined;
    this.client.send('initialized', undefined);
  }

  private startIfReady(): void {
    const { run } = this;
    if (!run || run.hasStarted || !this.isConfigured) return;
    run.hasStarted = true;
    this.afterResponse.push(() => {
      run.reporter.showBoard();
      run.debugger.start(run.options.stopOnEntry);
    });
  }

  private requireRun(): Run {
    if (!this.run) throw new InputError('No program is loaded.');
    return this.run;
  }
}
