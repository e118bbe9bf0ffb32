import type { DebugProtocol } from '@vscode/debugprotocol';
import type { Diagnostic } from '../emulator/core/diagnostics';
import { toSeconds } from '../emulator/core/time';
import type { Target } from '../inspector/target';
import { describeDiagnostic } from '../launch/describe-diagnostic';
import type { Launched } from '../launch/launch';
import { threadOf, type CustomEvents } from '../messages/protocol';
import { describeFailure, type Verdict } from '../messages/scenarios';
import { formatCount, formatSeconds } from '../messages/units';
import type { Client } from './client';
import { EXCEPTION_FILTERS } from './debugger/binding';
import type { Site } from './debugger/breakpoints';
import type { Core, Stop } from './debugger/core';
import type { DebuggerEvents } from './debugger/debugger';
import { viewersOf, viewRig, type BoardViewer } from './views/board-view';
import { registerValues } from './views/peripheral-view';

/** In milliseconds: a little under 30 views a second. */
const VIEW_INTERVAL = 34;
/** Between two views. More would stall the editor. */
const MOST_LOGS = 200;

/** Tells the client what happens in one run: stops, output, diagnostics and the look of the board. */
export class RunReporter implements DebuggerEvents {
  private readonly viewers: readonly BoardViewer[];
  private readonly serial: CustomEvents['mb91460/serial'][] = [];
  private readonly hostText = { stdout: '', stderr: '' };
  private readonly logs: DebugProtocol.OutputEvent['body'][] = [];
  /** They follow a view, by which the extension knows of the run. */
  private readonly problems: CustomEvents['mb91460/problem'][] = [];
  private logsLeftOut = 0;
  private lastViewAt = -Infinity;

  constructor(
    private readonly client: Client,
    private readonly launched: Launched,
    private readonly targets: readonly Target[],
    private readonly run: { speed(): number | null; sample(): void; stopping(): void },
  ) {
    const { rig } = launched;
    this.viewers = viewersOf(rig);
    rig.boards.forEach(({ chip, terminals }, mcu) => {
      for (const diagnostic of chip.diagnostics.all) this.report(mcu, diagnostic);
      chip.diagnostics.reported.add((diagnostic) => this.report(mcu, diagnostic));

      const decoders = { stdout: new TextDecoder(), stderr: new TextDecoder() };
      rig.observe(
        chip.host.output,
        (stream, bytes) => (this.hostText[stream] += decoders[stream].decode(bytes, { stream: true })),
      );
      for (const [channel, terminal] of terminals) {
        const bytes: number[] = [];
        this.serial.push({ mcu, channel, bytes });
        rig.observe(terminal.received, (byte) => bytes.push(byte));
      }
    });
  }

  progressed(): void {
    if (performance.now() - this.lastViewAt >= VIEW_INTERVAL) this.showBoard();
  }

  stopped({ mcu, target }: Core, stop: Stop): void {
    this.run.stopping();
    this.showBoard();
    const body = describeStop(stop);
    if (stop.text !== undefined && stop.reason !== 'fault' && stop.reason !== 'scenario') this.client.tell(stop.text);
    // Only for this reason does VS Code select a frame that has no source, and open the Disassembly view on it.
    const inDisassembly = this.client.isOurExtension && target.sourceAt(target.chip.cpu.pc)?.path === undefined;
    const disguise = inDisassembly && {
      reason: 'instruction breakpoint',
      description: body.description ?? `Paused on ${body.reason}`,
    };
    this.client.send('stopped', { threadId: threadOf(mcu), allThreadsStopped: true, ...body, ...disguise });
    this.showRegisters('mb91460/stopped');
  }

  log({ mcu, address }: Site, message: string): void {
    if (this.logs.length < MOST_LOGS) this.logs.push({ output: `${message}\n`, ...this.placeOf(mcu, address) });
    else this.logsLeftOut++;
  }

  exited(exitCode: number): void {
    this.run.stopping();
    this.showBoard();
    this.client.send('exited', { exitCode });
    this.client.send('terminated', undefined);
  }

  scenarioEnded(verdict: Verdict): void {
    const virtualTime = toSeconds(this.launched.rig.now);
    this.client.send('mb91460/verdict', { ...verdict, virtualTime });
    if (verdict.status === 'error') this.client.tell(verdict.message);
    else if (verdict.status === 'passed')
      this.client.tell(`The scenario has passed, at ${formatSeconds(virtualTime)}.`);
    else
      this.client.tell(
        [`The step in line ${verdict.failure.line} has failed.`, ...describeFailure(verdict.failure, virtualTime)].join(
          '\n  ',
        ),
      );
  }

  dormant(): void {
    const states = this.targets.map(({ chip }, mcu) => {
      const { mode } = chip.power;
      const state =
        mode === 'held'
          ? 'is held in reset'
          : mode === 'run' || mode === 'stabilising'
            ? 'has no clock'
            : `is in ${mode} mode`;
      return `${this.launched.rig.nameOf(mcu) ?? 'The chip'} ${state}`;
    });
    const them = states.length > 1 ? 'them' : 'it';
    this.client.tell(
      `${states.join(' and ')}, with no event to come. Nothing can wake ${them} but an input, such as a button.`,
    );
  }

  /** The debugger has changed something while the run is held. */
  edited(): void {
    this.showBoard();
    this.showRegisters('mb91460/edited');
  }

  showBoard(): void {
    this.lastViewAt = performance.now();
    this.run.sample();
    this.client.send('mb91460/board', viewRig(this.viewers, this.run.speed()));
    this.flushOutput();
  }

  private showRegisters(event: 'mb91460/stopped' | 'mb91460/edited'): void {
    const [values, ...others] = this.targets.map(({ chip }) => registerValues(chip));
    this.client.send(event, { values, others });
  }

  private flushOutput(): void {
    const { client } = this;
    for (const { mcu, channel, bytes: waiting } of this.serial) {
      if (waiting.length === 0) continue;
      const bytes = waiting.splice(0);
      client.send('mb91460/serial', { mcu, channel, bytes });
      if (!client.isOurExtension)
        client.send('output', { category: 'stdout', output: Buffer.from(bytes).toString('latin1') });
    }
    for (const problem of this.problems.splice(0)) client.send('mb91460/problem', problem);
    for (const log of this.logs.splice(0)) client.send('output', { category: 'console', ...log });
    if (this.logsLeftOut > 0)
      client.tell(`${formatCount(this.logsLeftOut, 'more log message')} came too fast to be shown.`);
    this.logsLeftOut = 0;
    for (const category of ['stdout', 'stderr'] as const) {
      if (this.hostText[category] !== '') client.send('output', { category, output: this.hostText[category] });
      this.hostText[category] = '';
    }
  }

  private placeOf(
    mcu: number,
    address: number | undefined,
  ): Pick<DebugProtocol.OutputEvent['body'], 'source' | 'line'> {
    const { path, line = 0 } = this.targets[mcu].sourceAt(address) ?? {};
    return path === undefined ? {} : { source: this.client.sourceFor(path), line: this.client.lineFor(line) };
  }

  private report(mcu: number, diagnostic: Diagnostic): void {
    const { severity, message, pc } = diagnostic;
    const target = this.targets[mcu];
    const described = describeDiagnostic(diagnostic, target.debugInfo, this.launched.rig.nameOf(mcu));
    this.client.send('output', {
      category: severity === 'error' ? 'stderr' : 'console',
      output: `${described}\n`,
      ...this.placeOf(mcu, pc),
    });
    const { path, line } = target.sourceAt(pc) ?? {};
    const problem =
      path === undefined
        ? { message: described.replace(`${severity}: `, ''), path: this.launched.mcus[mcu].program }
        : { message, path, line };
    this.problems.push({ severity, ...problem });
  }
}

function describeStop(stop: Stop): DebugProtocol.StoppedEvent['body'] {
  const { text } = stop;
  if (stop.reason === 'fault') return { reason: 'exception', description: 'Paused on a fault', text };
  if (stop.reason === 'scenario') return { reason: 'exception', description: 'Paused on a failed step', text };
  if (stop.reason !== 'breakpoint') return { reason: stop.reason };
  const { request } = stop.sites[0].breakpoint;
  const hitBreakpointIds = stop.sites.map(({ breakpoint }) => breakpoint.id);
  if (request.kind === 'exception')
    return {
      reason: 'exception',
      description: `Paused on ${EXCEPTION_FILTERS[request.filter].toLowerCase()}`,
      text,
      hitBreakpointIds,
    };
  return { reason: request.kind === 'source' ? 'breakpoint' : `${request.kind} breakpoint`, text, hitBreakpointIds };
}
