import { Bus } from '../core/bus';
import { createClockTree } from '../core/clock-tree';
import type { World } from '../core/component';
import { USUAL_CRYSTALS, USUAL_SUPPLY, type Surroundings } from '../core/device';
import { Diagnostics } from '../core/diagnostics';
import { InterruptLines } from '../core/interrupt-lines';
import { IoSpace } from '../core/io-space';
import { Listeners } from '../core/listeners';
import { Memory } from '../core/memory';
import type { ChipServices } from '../core/peripheral';
import { Pins } from '../core/pins';
import { Power, type ResetCause } from '../core/power';
import { Scheduler } from '../core/scheduler';
import { StateRegistry } from '../core/snapshot';
import { Wiring } from '../core/wire';
import { Cpu } from '../cpu/cpu';
import { findEngine } from '../cpu/engines';
import { explainGap } from '../devices/address-gaps';
import type { Part } from '../devices/devices';
import { BootRom } from '../peripherals/boot/boot-rom';
import { catalogueEntries, type AnyPeripheral } from '../peripherals/catalogue';
import { HostCalls } from './host-calls';
import { HostFiles } from './host-files';
import { InterruptRecords } from './interrupt-records';

export interface ChipOptions {
  readonly device: Part;
  /** On by default, except on the evaluation chip. */
  readonly hardwareWatchdog?: boolean;
  /** Whether `INT #10` calls the host. Off by default, except on the bare CPU. */
  readonly semihosting?: boolean;
  readonly engine?: string;
}

const BARE_CPU_RATE = { hertz: 100_000_000, divisor: 1 };

/** One microcontroller, put together from its part's description. A `Runner` makes it go. */
export class Chip implements ChipServices {
  readonly device = this.options.device;
  readonly hardwareWatchdog = this.options.hardwareWatchdog ?? !this.device.isEvaluationChip;
  readonly crystals = this.surroundings.crystals ?? USUAL_CRYSTALS;
  readonly externalMemories = this.surroundings.memories ?? [];
  readonly states = new StateRegistry();
  readonly scheduler = this.states.add('time', new Scheduler());
  readonly clocks = createClockTree(this.scheduler, this.states, this.crystals);
  readonly world: World = { scheduler: this.scheduler, clock: this.clocks.world, states: this.states };
  readonly diagnostics: Diagnostics = new Diagnostics(
    () => this.scheduler.now,
    () => (this.scheduler.runner ? this.cpu.pc : undefined),
  );
  readonly wiring = new Wiring(this.scheduler, this.clocks.world, this.surroundings.supply ?? USUAL_SUPPLY);
  readonly pins = this.states.add('pins', new Pins(this.wiring, this.device.name, this.device.channels.port ?? []));
  readonly interrupts = new InterruptLines();
  readonly io = new IoSpace(this.wiring, this.diagnostics);
  readonly memory = new Memory(this.device.memories);
  readonly bus = new Bus(this.memory, this.io, this.clocks, this.diagnostics, (at) => explainGap(this.device, at));
  readonly cpu = this.states.add('cpu', new Cpu(this.bus, this.diagnostics, findEngine(this.options.engine)));
  readonly power = this.states.add('power', new Power(() => this.interruptRun()));
  readonly bootRom: BootRom;
  readonly host = this.states.add('host', new HostCalls(this.cpu, this.states.add('host files', new HostFiles())));
  readonly interruptRecords = this.states.add('interrupt records', new InterruptRecords(this));
  readonly peripherals: AnyPeripheral[] = [];
  readonly wasReset = new Listeners<[cause: ResetCause, lastPc: number]>();

  constructor(
    private readonly options: ChipOptions,
    private readonly surroundings: Surroundings = {},
  ) {
    const { device } = this;
    for (const [kind, { create }] of catalogueEntries()) {
      for (const channel of device.channels[kind] ?? []) this.peripherals.push(create(this, channel));
    }
    this.bootRom = this.states.add('boot', new BootRom(this));
    if (device.isBareCpu) this.clocks.cpu.rate = BARE_CPU_RATE;
    if (options.semihosting ?? device.isBareCpu) this.host.enable();
    this.reset('power-on');
  }

  all<Kind>(kind: abstract new (...args: never[]) => Kind): Kind[] {
    return this.peripherals.filter((peripheral): peripheral is AnyPeripheral & Kind => peripheral instanceof kind);
  }

  /** Memory keeps its contents. */
  reset(cause: ResetCause): void {
    const { pc } = this.cpu;
    this.wiring.together(() => {
      for (const peripheral of this.peripherals) peripheral.reset(cause);
      this.updatePeripherals();
    });
    this.host.reset();
    this.cpu.reset();
    this.bootRom.start(cause);
    this.wasReset.emit(cause, pc);
  }

  updatePeripherals(): void {
    for (const peripheral of this.peripherals) peripheral.update();
  }

  private interruptRun(): void {
    this.scheduler.synchronise();
    this.cpu.yield();
  }
}
