// The tasks of FreeRTOS, read from the kernel's own lists.
import { formatAddress, range } from '../emulator/core/format';
import { REGISTER_NAMES, Slot, Status, type RegisterName } from '../emulator/cpu/registers';
import { plain, sizeOf, type CType } from '../firmware/c-types';
import { innermostFrame, type Frame } from './call-stack';
import type { Target } from './target';
import type { Environment } from './values/environment';

export interface Task {
  /** That of its control block. */
  readonly address: number;
  readonly name: string;
  readonly priority: number;
  readonly state: 'running' | 'ready' | 'blocked' | 'suspended' | 'deleted';
  /** Where its registers lie while it is not on the CPU. */
  readonly topOfStack: number;
}

/** As the MB91460 port leaves them on a task's user stack, from the lowest address up. */
// prettier-ignore
const SAVED_CONTEXT: readonly RegisterName[] = [
  'ps', 'pc', 'mdl', 'mdh', 'r8', 'r9', 'r10', 'r11', 'r12', 'r13', 'r14', 'r0', 'r1', 'r2', 'r3', 'r4', 'r5', 'r6', 'r7', 'rp',
];

const LIST = { size: 20, end: 8 } as const;
const ITEM = { next: 4, owner: 12, container: 16 } as const;
/** They hold where the debug information does not describe the control block. */
const USUAL_OFFSETS = { xEventListItem: 24, uxPriority: 44, pcTaskName: 52 } as const;

/** A task that is in two lists has the state of the first. */
const LISTS: Readonly<Record<string, Task['state']>> = {
  xPendingReadyList: 'ready',
  pxReadyTasksLists: 'ready',
  xDelayedTaskList1: 'blocked',
  xDelayedTaskList2: 'blocked',
  xSuspendedTaskList: 'suspended',
  xTasksWaitingTermination: 'deleted',
};

/** A list that is being changed, or was never set up, may lead anywhere. */
const LONGEST_LIST = 256;
const LONGEST_NAME = 32;

/** The kernel's variables, as they are at one stop. */
class Kernel {
  private readonly environment: Environment;

  constructor(private readonly target: Target) {
    this.environment = target.evaluatorAt(undefined).environment;
  }

  get tasks(): Task[] {
    const states = new Map<number, Task['state']>();
    const current = this.variable('pxCurrentTCB');
    if (this.isMemory(current) && this.variable('xSchedulerRunning') !== 0) states.set(current, 'running');
    for (const [name, state] of Object.entries(LISTS))
      for (const owner of this.listsOf(name).flatMap((list) => this.ownersIn(list)))
        if (!states.has(owner)) states.set(owner, state);
    return [...states].map(([address, state]) => this.describe(address, state));
  }

  private describe(address: number, listed: Task['state']): Task {
    // A task that waits for an event with no time limit is kept among the suspended ones.
    const awaitsEvent = this.word(address + this.offsetOf('xEventListItem') + ITEM.container) !== 0;
    const letters = range(LONGEST_NAME).map((index) =>
      this.target.chip.bus.peek(address + this.offsetOf('pcTaskName') + index, 1),
    );
    return {
      address,
      name: /^[ -~]+/.exec(String.fromCharCode(...letters))?.[0] ?? formatAddress(address),
      priority: this.word(address + this.offsetOf('uxPriority')),
      state: listed === 'suspended' && awaitsEvent ? 'blocked' : listed,
      topOfStack: this.word(address),
    };
  }

  /** The addresses of a list, or of each one in an array. */
  private listsOf(name: string): number[] {
    const { storage, type } = this.environment.lookUp(name) ?? {};
    const first = storage?.address;
    if (first === undefined || !type) return [];
    const count = Math.min(LONGEST_LIST, Math.max(1, Math.floor(sizeOf(type) / LIST.size)));
    return range(count).map((index) => first + index * LIST.size);
  }

  private ownersIn(list: number): number[] {
    const owners: number[] = [];
    const end = list + LIST.end;
    let item = this.word(end + ITEM.next);
    for (; item !== end && this.isMemory(item) && owners.length < LONGEST_LIST; item = this.word(item + ITEM.next))
      owners.push(this.word(item + ITEM.owner));
    return item === end ? owners.filter((owner) => this.isMemory(owner)) : [];
  }

  private offsetOf(member: keyof typeof USUAL_OFFSETS): number {
    const type: CType | undefined = this.environment.findType('struct tskTaskControlBlock');
    const block = type && plain(type);
    const found = block?.kind === 'record' ? block.members.find(({ name }) => name === member) : undefined;
    return found ? found.bitOffset / 8 : USUAL_OFFSETS[member];
  }

  private variable(name: string): number | undefined {
    const address = this.environment.lookUp(name)?.storage?.address;
    return address === undefined ? undefined : this.word(address);
  }

  private isMemory(address: number | undefined): address is number {
    return address !== undefined && address !== 0 && address % 4 === 0 && this.target.chip.bus.isMemory(address);
  }

  private word(address: number): number {
    return this.target.chip.bus.peek(address, 4);
  }
}

export const findTasks = (target: Target): Task[] =>
  target.debugInfo.findSymbols('pxCurrentTCB').length > 0 ? new Kernel(target).tasks : [];

/** Where a task that is not on the CPU will go on. */
export function savedFrameOf(target: Target, { topOfStack }: Task): Frame {
  const { tracker } = innermostFrame(target);
  const { registers } = tracker;
  SAVED_CONTEXT.forEach((name, index) => {
    registers[REGISTER_NAMES.indexOf(name)] = tracker.load(topOfStack + 4 * index);
  });
  const sp = (registers[Slot.SP] = registers[Slot.USP] = topOfStack + 4 * SAVED_CONTEXT.length);
  tracker.onUserStack = true;
  return { kind: 'interrupted', pc: registers[Slot.PC] ?? 0, sp, tracker };
}

/** Between saving one task's registers and loading another's, the CPU belongs to neither. */
export function isBetweenTasks({ chip: { cpu } }: Target, tasks: readonly Task[]): boolean {
  return (cpu.get('ps') & Status.S) === 0 && tasks.some(({ topOfStack }) => topOfStack === cpu.get('usp'));
}
