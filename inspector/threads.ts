import { callStack, innermostFrame, type Frame } from './call-stack';
import { sourceFramesOf, type SourceFrame } from './frames';
import { findTasks, isBetweenTasks, savedFrameOf, type Task } from './freertos';
import type { Target } from './target';

/** The CPU itself, or a task that waits for it. */
export interface Thread {
  /** The CPU's is 0. A task keeps its number for as long as it exists. */
  readonly number: number;
  readonly task?: Task;
  /** From the innermost out. */
  readonly frames: readonly SourceFrame[];
}

/** The threads of one MCU. What is found is kept until it is told to forget. */
export class Threads {
  private readonly numbers = new Map<number, number>();
  private knownFrames?: SourceFrame[];
  private known?: Thread[];

  constructor(private readonly target: Target) {}

  get cpuFrames(): readonly SourceFrame[] {
    return (this.knownFrames ??= this.framesFrom(innermostFrame(this.target)));
  }

  /** The CPU first, and then the tasks by priority. */
  get all(): readonly Thread[] {
    return (this.known ??= this.find());
  }

  forget(): void {
    this.knownFrames = this.known = undefined;
  }

  private find(): Thread[] {
    const { target, cpuFrames } = this;
    const tasks = findTasks(target).sort((a, b) => b.priority - a.priority || a.address - b.address);
    const reachesTask = cpuFrames.some(({ machine }) => machine.kind === 'interrupted' && machine.tracker.onUserStack);
    const onCpu =
      reachesTask || !isBetweenTasks(target, tasks) ? tasks.find(({ state }) => state === 'running') : undefined;
    const waiting = tasks
      .filter((task) => task !== onCpu)
      .map((task) => ({ number: this.numberOf(task), task, frames: this.framesFrom(savedFrameOf(target, task)) }));
    return [{ number: 0, task: onCpu, frames: cpuFrames }, ...waiting];
  }

  private framesFrom(innermost: Frame): SourceFrame[] {
    return callStack(this.target, innermost).flatMap((frame) => sourceFramesOf(this.target, frame));
  }

  private numberOf({ address }: Task): number {
    const number = this.numbers.get(address) ?? this.numbers.size + 1;
    this.numbers.set(address, number);
    return number;
  }
}
