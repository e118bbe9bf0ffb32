import type { Board } from '../emulator/board/board';
import type { Chip } from '../emulator/chip/chip';
import { decodeAt, type Instruction } from '../emulator/cpu/decoder';
import type { DebugInfo } from '../firmware/debug-info';
import type { Segment } from '../firmware/image';
import type { Launched, LaunchedMcu } from '../launch/launch';
import { innermostFrame } from './call-stack';
import { sourceFramesOf, type SourceLine } from './frames';
import { Sources, type SourceOptions } from './sources';
import { Environment } from './values/environment';
import { Evaluator } from './values/evaluate';

export interface LocalLine {
  readonly buildPath: string;
  readonly path?: string;
  readonly line: number;
}

const NOWHERE = -2;

/** One MCU that is being debugged, and what is known about its program. */
export class Target {
  readonly board: Board;
  readonly chip: Chip;
  readonly segments: readonly Segment[];
  readonly debugInfo: DebugInfo;
  readonly sources: Sources;

  constructor({ board, firmware, program }: LaunchedMcu, options: Omit<SourceOptions, 'program'> = {}) {
    this.board = board;
    this.chip = board.chip;
    this.segments = firmware.segments;
    this.debugInfo = firmware.debugInfo;
    this.sources = new Sources(this.debugInfo.files, { ...options, program });
  }

  instructionAt(address: number): Instruction {
    return decodeAt(address, (at) => this.chip.bus.peek(at, 2));
  }

  /** The file here and the line that an address belongs to. The path is missing if the file cannot be found. */
  sourceAt(address: number | undefined): LocalLine | undefined {
    return this.localLine(this.debugInfo.rowAt(address ?? NOWHERE));
  }

  localLine(line: SourceLine | undefined): LocalLine | undefined {
    return line && { buildPath: line.file, path: this.sources.localPath(line.file), line: line.line };
  }

  /**
   * Reads expressions as if the CPU were at an address or, without one, outside any function. It changes nothing.
   * With `hiddenCalls`, that many inlined calls count as not yet entered.
   */
  evaluatorAt(address: number | undefined, hiddenCalls = 0): Evaluator {
    const frames = sourceFramesOf(this, { ...innermostFrame(this), pc: address ?? NOWHERE });
    return new Evaluator(new Environment(this, frames[Math.min(hiddenCalls, frames.length - 1)]));
  }
}

export const targetsOf = ({ mcus }: Launched, options?: Omit<SourceOptions, 'program'>): Target[] =>
  mcus.map((mcu) => new Target(mcu, options));
