import { Chip, type ChipOptions } from '../chip/chip';
import { Runner } from '../chip/runner';
import { InputError } from '../core/errors';
import { toDrive } from '../core/pins';
import type { Snapshot } from '../core/snapshot';
import { LoaderCall, loaderChannel } from '../peripherals/boot/loader-call';
import { Usart } from '../peripherals/serial/usart';
import type { BoardDescription } from './description';
import type { BoardInput } from './inputs';
import { buildPart } from './parts/build-part';
import { LcdGlass } from './parts/lcd-glass';
import type { BoardPart } from './parts/part';
import { SerialTerminal } from './serial-terminal';

/** A chip and what is wired to it. */
export class Board {
  readonly chip: Chip;
  readonly runner: Runner;
  readonly glass: LcdGlass;
  /** In the order of the description. */
  readonly parts: readonly BoardPart[];
  readonly terminals = new Map<number, SerialTerminal>();

  constructor(
    options: ChipOptions,
    readonly description: BoardDescription = { name: options.device.name, parts: [] },
  ) {
    const chip = (this.chip = new Chip(options, description));
    const { pins, scheduler, clocks, states, world, wiring } = chip;
    this.runner = new Runner(chip);
    this.glass = new LcdGlass(pins);
    this.parts = description.parts.map((part) => buildPart(part, { pins, world, supply: wiring.supply }));
    for (const usart of chip.all(Usart)) {
      const { channel } = usart;
      const line = { toChip: pins.of(`SIN${channel}`), fromChip: pins.of(`SOT${channel}`) };
      const receivers = [usart, ...(channel === loaderChannel(chip) ? chip.all(LoaderCall) : [])];
      this.terminals.set(
        channel,
        states.add(`terminal.${channel}`, new SerialTerminal(line, receivers, scheduler, clocks.world)),
      );
    }
  }

  /** Returns the value of a read. */
  apply(input: BoardInput): number {
    let result = 0;
    this.chip.wiring.together(() => (result = this.perform(input)));
    this.runner.settle();
    return result;
  }

  terminal(channel: number): SerialTerminal {
    const terminal = this.terminals.get(channel);
    if (terminal) return terminal;
    const others = this.terminals.size > 0 ? ` It has ${[...this.terminals.keys()].join(', ')}.` : '';
    throw new InputError(`The ${this.chip.device.name} has no USART ${channel}.${others}`);
  }

  /** Its states are the holders' own, so they have to be copied or written down before the chip goes on. */
  save(): Snapshot {
    const { device, states, memory } = this.chip;
    this.runner.requireIdle();
    return { device: device.name, states: states.save(), memory: memory.capture() };
  }

  /** Takes the states over. */
  load({ states, memory }: Snapshot): void {
    const { chip } = this;
    chip.memory.restore(memory);
    chip.wiring.silently(() => {
      chip.states.load(states);
      chip.updatePeripherals();
    });
  }

  private perform(input: BoardInput): number {
    const { pins, cpu, bus } = this.chip;
    switch (input.kind) {
      case 'read':
        return bus.read(input.address, input.size);
      case 'write':
      case 'poke':
        bus[input.kind](input.address, input.size, input.value);
        break;
      case 'cpu':
        cpu.set(input.register, input.value);
        break;
      case 'pin':
        pins.get(input.pin).userDrive = toDrive(input.drive);
        break;
      case 'serial':
        this.terminal(input.channel).send(input.bytes);
        break;
      case 'control': {
        const part = this.parts.at(input.part);
        if (!part?.operate) throw new InputError(`Part ${input.part} of the board is not a control.`);
        part.operate(input.value);
      }
    }
    return 0;
  }
}
