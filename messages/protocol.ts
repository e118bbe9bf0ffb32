// What this debugger adds to the Debug Adapter Protocol. An `mcu` is a place in the board file's list, 0 by default.
import type { AnalyserQuery, AnalyserView, ProbeInfo } from './analyser';
import type { BoardInput, BoardView } from './board';
import type { CanInput, CanQuery, CanView } from './can';
import type { CanMessage } from './can-signals';
import type { InfoNode, LiveValue, Problem } from './insight';
import type { SourceProblem } from './language';
import type { PeripheralInfo, RegisterValues } from './peripherals';
import type { Verdict } from './scenarios';

export const DEBUG_TYPE = 'mb91460';

const MOST_MCUS = 100;

/** `task` numbers the tasks of an operating system. The CPU itself is 0. */
export const threadOf = (mcu: number, task = 0): number => task * MOST_MCUS + mcu + 1;
export const mcuOfThread = (threadId: number): number => (threadId - 1) % MOST_MCUS;

interface Request<Arguments, Response = undefined> {
  arguments: Arguments;
  response: Response;
}

export interface CustomRequests {
  'mb91460/input': Request<BoardInput | CanInput>;

  'mb91460/peripherals': Request<{ mcu?: number }, { peripherals: PeripheralInfo[] }>;
  'mb91460/registerValues': Request<{ mcu?: number }, { values: RegisterValues }>;
  /** Writes as the CPU would. A field is written alone, as by a read-modify-write instruction. */
  'mb91460/writeRegister': Request<{ mcu?: number; register: string; field?: string; value: number }>;

  'mb91460/interrupts': Request<{ mcu?: number }, { nodes: InfoNode[] }>;
  'mb91460/clocks': Request<{ mcu?: number }, { nodes: InfoNode[] }>;
  /** These expressions are followed from now on. One of another MCU begins with its name and a colon. `span` is in seconds. */
  'mb91460/liveWatch': Request<{ expressions: readonly string[]; span: number }, { now: number; values: LiveValue[] }>;
  'mb91460/liveAssign': Request<{ expression: string; value: string }>;
  'mb91460/saveSnapshot': Request<{ path: string }>;
  'mb91460/loadSnapshot': Request<{ path: string }>;

  /** Has no answer if no MCU has a CAN controller. */
  'mb91460/can': Request<CanQuery, CanView | undefined>;
  'mb91460/canMessages': Request<{ bus: number }, { messages: readonly CanMessage[] }>;
  'mb91460/openDbc': Request<{ bus: number; path: string }>;
  /** These two stop without a path. If a log has several channels and none is named, the answer lists them. */
  'mb91460/recordCan': Request<{ bus: number; path?: string }>;
  'mb91460/replayCan': Request<{ bus: number; path?: string; channel?: string }, { channels?: readonly string[] }>;

  'mb91460/probes': Request<object, { probes: ProbeInfo[]; chosen: string[] }>;
  'mb91460/chooseProbes': Request<{ names: readonly string[] }>;
  'mb91460/analyser': Request<AnalyserQuery, AnalyserView>;
  'mb91460/findEdge': Request<{ time: number; direction: 1 | -1 }, { time?: number }>;
  'mb91460/exportVcd': Request<{ path: string }>;
}

/** `values` are those of the first MCU. */
interface AllRegisterValues {
  values: RegisterValues;
  others: RegisterValues[];
}

export interface CustomEvents {
  /** At most 30 a second, and once at every stop. */
  'mb91460/board': BoardView;
  'mb91460/problem': Problem;
  /** At each launch, even one that fails for them: what the assembler has found. */
  'mb91460/assembled': { problems: readonly SourceProblem[] };
  /** The scenario that is being debugged has ended. */
  'mb91460/verdict': Verdict & { virtualTime: number };
  'mb91460/serial': { mcu: number; channel: number; bytes: number[] };
  /** Follows each `stopped` event. */
  'mb91460/stopped': AllRegisterValues;
  /** The debugger has written something, so these are the values at the same stop. */
  'mb91460/edited': AllRegisterValues;
}
