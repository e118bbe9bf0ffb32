// What a step back is looking for. The past is searched in windows from the latest back, each of them forwards.
import type { Time } from '../../emulator/core/time';
import type { ProgramSymbol } from '../../firmware/debug-info';
import type { Scope } from '../../firmware/scopes';
import { callStack, codeAddressOf, innermostFrame, unwind } from '../../inspector/call-stack';
import { isSameLine, lineWithin, type SourceLine } from '../../inspector/frames';
import type { Target } from '../../inspector/target';

export interface Moment {
  readonly time: Time;
  readonly hiddenCalls: number;
}

export interface BackStep {
  readonly watched: readonly number[] | 'everywhere';
  visit(address: number): void;
  /** Called after each window. Says whether `best` is final. */
  endWindow(): boolean;
  readonly best?: Moment;
}

export class PreviousInstruction implements BackStep {
  readonly watched = 'everywhere';
  best?: Moment;

  constructor(private readonly target: Target) {}

  visit(): void {
    this.best = { time: this.target.chip.scheduler.now, hiddenCalls: 0 };
  }

  endWindow(): boolean {
    return this.best !== undefined;
  }
}

/** One of the calls that are under way. */
interface Call {
  readonly symbol: ProgramSymbol;
  readonly entrySp?: number;
  readonly within: readonly Scope[];
  /** Once its entry has been met, what comes before belongs to an earlier call. */
  isExhausted: boolean;
}

interface Visit extends Moment, SourceLine {
  readonly call: Call;
}

/** The function itself, its caller, and one more in case that is a stub. */
const CALLS_FOLLOWED = 3;

/**
 * The mirror of stepping over: the start of the line before in this call or, from its first line, of the line that
 * made the call. From the middle of a line it is the start of that one.
 */
export class PreviousLine implements BackStep {
  readonly watched: number[];
  best?: Visit;
  private readonly calls: Call[] = [];
  private readonly starts = new Set<number>();
  /** By PC and stack pointer. */
  private readonly entrySps = new Map<string, number | undefined>();
  /** Of this window: where each run of statements of one line began. Only the last few matter. */
  private runs: Visit[] = [];
  private readonly entered = new Set<Call>();

  constructor(
    private readonly target: Target,
    within: readonly Scope[],
  ) {
    const { debugInfo } = target;
    for (const frame of callStack(target, undefined, CALLS_FOLLOWED)) {
      const symbol = debugInfo.functionAt(codeAddressOf(frame));
      if (!symbol) continue;
      const inlined = frame.kind === 'current' ? within : debugInfo.inlinedAt(codeAddressOf(frame));
      this.calls.push({ symbol, entrySp: unwind(target, frame).entrySp, within: inlined, isExhausted: false });
      const body = debugInfo.bodyOf(symbol);
      for (const row of debugInfo.rowsOf(symbol))
        if (row.isStatement && row.address >= body) this.starts.add(row.address);
    }
    this.watched = [...this.calls.map(({ symbol }) => symbol.address), ...this.starts];
  }

  visit(address: number): void {
    const { target } = this;
    const symbol = target.debugInfo.functionAt(address);
    const isEntry = address === symbol?.address;
    const call = isEntry || this.starts.has(address) ? this.callOf(symbol) : undefined;
    if (!call || call.isExhausted) return;
    if (isEntry) {
      this.entered.add(call);
      this.runs = this.runs.filter((run) => run.call !== call);
    }
    const line = this.starts.has(address) ? lineWithin(target, address, call.within) : undefined;
    const last = this.runs.at(-1);
    if (!line || (last?.call === call && isSameLine(last, line))) return;
    // Each call keeps its own last runs, because those of an inner one may yet turn out to be of an earlier call.
    const own = this.runs.filter((run) => run.call === call);
    if (own.length > 1) this.runs.splice(this.runs.indexOf(own[0]), 1);
    this.runs.push({ ...line, call, hiddenCalls: line.hidden, time: target.chip.scheduler.now });
  }

  /** A run that is the first of its window may have begun in the one before. */
  endWindow(): boolean {
    const { best, runs } = this;
    const last = runs.at(-1);
    for (const call of this.entered) call.isExhausted = true;
    this.runs = [];
    if (best && last && !(best.call === last.call && isSameLine(best, last))) return true;
    this.best = last ?? best;
    return runs.length > 1 || this.best?.call.isExhausted === true;
  }

  private callOf(symbol: ProgramSymbol | undefined): Call | undefined {
    const { target, entrySps } = this;
    const { cpu } = target.chip;
    const key = `${cpu.pc} ${cpu.get('r15')}`;
    if (!entrySps.has(key)) entrySps.set(key, unwind(target, innermostFrame(target)).entrySp);
    const entrySp = entrySps.get(key);
    return this.calls.find(
      (call) =>
        call.symbol === symbol && (call.entrySp === entrySp || call.entrySp === undefined || entrySp === undefined),
    );
  }
}
