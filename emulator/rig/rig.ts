import { Board } from '../board/board';
import type { RunResult } from '../chip/runner';
import { Clock } from '../core/clock';
import { ticksIn, type World } from '../core/component';
import { InputError } from '../core/errors';
import { Listeners, type Unsubscribe } from '../core/listeners';
import { Scheduler } from '../core/scheduler';
import {
  copyState,
  decodeSnapshot,
  encodeSnapshot,
  packSnapshots,
  unpackSnapshots,
  type Snapshot,
} from '../core/snapshot';
import { earliest, fromSeconds, NEVER, type Time } from '../core/time';
import { CanController } from '../peripherals/can/can-controller';
import { CanNetwork, type CanMember } from './can-network';
import { Conductor } from './conductor';
import type { CanBusDescription, RigDescription } from './description';
import type { Input, StampedInput } from './inputs';
import { joinPins } from './net';

/** In seconds: how long one chip's doings take to reach another. The longer, the faster they run together. */
const LATENCY = { overWires: 1e-6, overCan: 10e-6 };

/** The whole of a simulation: one board or several, and the buses and wires between them. */
export class Rig {
  readonly names: readonly string[];
  readonly boards: readonly Board[];
  readonly networks: readonly CanNetwork[];
  readonly inputApplied = new Listeners<[StampedInput]>();
  /** Time has jumped, so whatever has been recorded of a later time no longer holds. */
  readonly jumped = new Listeners();
  /** Set while the past is being searched. Nothing that happens then is to be shown or recorded. */
  isReplaying = false;

  /** That of the buses and wires. A lone chip lends its own. */
  private readonly world: World;
  private readonly conductor: { runUntil(end: Time): RunResult };

  constructor({ mcus, can = [], nets = [] }: RigDescription) {
    this.names = mcus.map(({ name }) => name);
    const boards = (this.boards = mcus.map((mcu) => new Board(mcu, mcu.board)));
    const [{ chip, runner }] = boards;
    let latency = 1;
    [this.world, this.conductor] = [chip.world, runner];

    if (boards.length > 1) {
      const hasWires = nets.some((net) => net.some(({ mcu }) => mcu !== net[0].mcu));
      const seconds = hasWires ? LATENCY.overWires : LATENCY.overCan;
      const scheduler = chip.states.add('shared time', new Scheduler());
      const runners = boards.map((board) => board.runner);
      this.world = { scheduler, clock: new Clock('world', scheduler, chip.clocks.world.rate), states: chip.states };
      this.conductor = new Conductor(runners, scheduler, fromSeconds(seconds));
      // A cause lies up to one tick after the tick that it is counted in.
      latency = ticksIn(seconds) + 1;
    }

    for (const net of nets) {
      const ends = net.map(({ mcu, pin }) => ({ name: this.qualify(mcu, pin), board: boards[mcu], pin }));
      joinPins(this.world, latency, ends);
    }
    this.networks = [...can, ...this.spareBuses(can)].map((bus) => {
      const members = bus.channels.map(({ mcu, channel }) => this.memberOf(mcu, channel));
      return new CanNetwork(this.world, latency, bus, members, can.includes(bus));
    });
  }

  get now(): Time {
    return this.world.scheduler.now;
  }

  /** Nothing happens before this. */
  get nextActivity(): Time {
    return this.boards.map(({ runner }) => runner.nextActivity).reduce(earliest, this.world.scheduler.nextDeadline);
  }

  /** Whether every CPU is halted with no event to come, so that only outside input can wake one. */
  get isDormant(): boolean {
    return this.nextActivity >= NEVER;
  }

  /** What the first program to call `exit` has passed to it. */
  get exitCode(): number | null {
    return this.boards.map(({ chip }) => chip.host.exitCode).find((code) => code !== null) ?? null;
  }

  /** The name of something on an MCU. That of the first goes without saying. */
  qualify(mcu: number, name: string): string {
    return mcu === 0 ? name : `${this.names[mcu]}.${name}`;
  }

  /** For a message. A lone MCU goes without. */
  nameOf(mcu: number): string | undefined {
    return this.boards.length > 1 ? this.names[mcu] : undefined;
  }

  board(mcu = 0): Board {
    if (!(mcu in this.boards)) throw new InputError(`There is no MCU number ${mcu}.`);
    return this.boards[mcu];
  }

  network(bus: number): CanNetwork {
    if (!(bus in this.networks)) throw new InputError(`There is no CAN bus number ${bus}.`);
    return this.networks[bus];
  }

  runUntil(end: Time): RunResult {
    return this.conductor.runUntil(end);
  }

  /** When an input would take effect. After a stop, one chip may be a little ahead of the others. */
  timeFor(input: Input): Time {
    return input.kind === 'can' ? this.now : this.board(input.mcu).runner.time;
  }

  /** The one door for outside input. Returns the value of a read. */
  apply(input: Input): number {
    const time = this.timeFor(input);
    let result = 0;
    if (input.kind === 'can') this.network(input.bus).perform(input);
    else result = this.board(input.mcu).apply(input);
    this.inputApplied.emit({ time, input });
    return result;
  }

  snapshot(): Uint8Array {
    return packSnapshots(this.boards.map((board) => encodeSnapshot(board.save())));
  }

  /** For bytes from outside, which `check` may refuse too. Those that cannot be used change nothing. */
  restore(bytes: Uint8Array, check?: (snapshots: readonly Snapshot[]) => void): void {
    const before = this.boards
      .map((board) => board.save())
      .map((saved) => ({ ...saved, states: copyState(saved.states) }));
    try {
      const snapshots = unpackSnapshots(bytes).map(decodeSnapshot);
      check?.(snapshots);
      this.load(snapshots);
    } catch (error) {
      if (error instanceof InputError) throw error;
      this.load(before);
      throw new InputError(
        'This snapshot is damaged: its checksum is right, but it holds no state that a chip can have.',
      );
    }
  }

  /** Puts every board back. Snapshots of other parts are refused. */
  load(snapshots: readonly Snapshot[]): void {
    const { boards } = this;
    const { length } = snapshots;
    if (length !== boards.length)
      throw new InputError(
        `This snapshot is of ${length} MCU${length === 1 ? '' : 's'}, but the machine has ${boards.length}.`,
      );
    boards.forEach(({ chip: { device }, runner }, mcu) => {
      runner.requireIdle();
      if (snapshots[mcu].device !== device.name)
        throw new InputError(`This snapshot is of an ${snapshots[mcu].device}, but the machine is an ${device.name}.`);
    });
    // Wires lead from one chip to the next, so none may react until all are back.
    const silently = (mcu: number): void =>
      mcu < boards.length
        ? boards[mcu].chip.wiring.silently(() => silently(mcu + 1))
        : boards.forEach((board, index) => board.load(snapshots[index]));
    silently(0);
    if (!this.isReplaying) this.jumped.emit();
  }

  /** Listens to what happens, but not to what is only being replayed. */
  observe<Arguments extends unknown[]>(
    event: Listeners<Arguments>,
    listener: (...args: Arguments) => void,
  ): Unsubscribe {
    return event.add((...args) => this.isReplaying || listener(...args));
  }

  private memberOf(mcu: number, channel: number): CanMember {
    const board = this.boards[mcu];
    const controller = board.chip.all(CanController).find((candidate) => candidate.channel === channel);
    if (!controller) throw new InputError(`The ${board.chip.device.name} has no CAN${channel}.`);
    return { name: this.qualify(mcu, controller.name), board, controller };
  }

  private spareBuses(declared: readonly CanBusDescription[]): CanBusDescription[] {
    const taken = declared.flatMap(({ channels }) => channels);
    const unique = (name: string): string =>
      declared.some((bus) => bus.name === name) ? unique(`${name} alone`) : name;
    return this.boards.flatMap(({ chip }, mcu) =>
      chip
        .all(CanController)
        .filter(({ channel }) => !taken.some((other) => other.mcu === mcu && other.channel === channel))
        .map(({ name, channel }) => ({ name: unique(this.qualify(mcu, name)), channels: [{ mcu, channel }] })),
    );
  }
}
