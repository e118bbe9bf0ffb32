import type { PartDescription } from '../emulator/board/description';
import type { BoardPart } from '../emulator/board/parts/part';
import type { Time } from '../emulator/core/time';
import type { Wire } from '../emulator/core/wire';
import type { Input } from '../emulator/rig/inputs';
import type { Rig } from '../emulator/rig/rig';
import type { Target } from '../inspector/target';
import { findPin } from '../launch/board/pins';
import type { Place } from '../launch/documents/place';
import type { Launched } from '../launch/launch';
import { suggest } from '../messages/suggestions';
import { ifGiven, quoted, readChoice } from './terms';

export interface FoundPart<Type extends PartDescription['type']> {
  readonly mcu: number;
  readonly index: number;
  readonly description: PartDescription & { readonly type: Type };
  readonly part: BoardPart;
}

const fold = (label: string): string => label.normalize().toLowerCase();

/** Where inputs go: the rig, or a debugger's history of it. */
export interface Door {
  apply(input: Input): unknown;
}

/** What the steps of one scenario share: the rig, how to find things on it, and what has been heard from it. */
export class Stage {
  readonly rig: Rig;
  /** When the latest step that gives input began. */
  lastInputAt: Time;
  /** Whether a step has dealt with the program's exit. */
  isExitExpected = false;
  /** A debugger may run through the past again, and what happens then has been heard already. */
  private heardUpTo: Time = -1n;
  private deafUpTo: Time = -1n;
  private readonly records = new Map<string, unknown>();

  constructor(
    readonly launched: Launched,
    readonly targets: readonly Target[],
    /** The whole file, for its defaults. */
    readonly file: Place,
    private readonly door: Door,
  ) {
    this.rig = launched.rig;
    this.lastInputAt = this.rig.now;
    this.rig.jumped.add(() => (this.deafUpTo = this.heardUpTo));
  }

  /** Once a program has called `exit`, time stands still. */
  get hasEnded(): boolean {
    return this.rig.exitCode !== null;
  }

  apply(input: Input): void {
    this.door.apply(input);
  }

  /** Makes a listener hear each event of an MCU, or without one of a bus, only once, and gives it the time. */
  once<Arguments extends unknown[]>(
    mcu: number | undefined,
    listener: (time: Time, ...args: Arguments) => void,
  ): (...args: Arguments) => void {
    return (...args) => {
      const time = mcu === undefined ? this.rig.now : this.rig.board(mcu).runner.time;
      if (this.rig.isReplaying || time <= this.deafUpTo) return;
      if (time > this.heardUpTo) this.heardUpTo = time;
      listener(time, ...args);
    };
  }

  /** One record of a kind for all steps, begun before the first of them runs. */
  shared<Record>(key: string, begin: () => Record): Record {
    if (!this.records.has(key)) this.records.set(key, begin());
    return this.records.get(key) as Record;
  }

  mcuOf(step: Place): number {
    const numbers = Object.fromEntries(this.rig.names.map((name, mcu) => [name, mcu]));
    return ifGiven(step.at('mcu'), (place) => readChoice(place, numbers)) ?? 0;
  }

  pin(step: Place, key: string): { mcu: number; pin: string; wire: Wire } {
    const mcu = this.mcuOf(step);
    const { device, pins } = this.rig.board(mcu).chip;
    const pin = findPin(String(step.at(key).value), step.at(key), device);
    return { mcu, pin, wire: pins.get(pin).wire };
  }

  /** The part whose label stands under a key or, where none does, the only one of its kind. */
  part<Type extends PartDescription['type']>(step: Place, key: string, ...types: Type[]): FoundPart<Type> {
    const mcus = step.at('mcu').value === undefined ? [...this.rig.boards.keys()] : [this.mcuOf(step)];
    const candidates = mcus.flatMap((mcu) => {
      const { description, parts } = this.rig.board(mcu);
      const all = description.parts.map((each, index) => ({ mcu, index, description: each, part: parts[index] }));
      return all.filter((each): each is FoundPart<Type> => types.includes(each.description.type as Type));
    });
    const [place, kind, labels] = [
      step.at(key),
      types.join(' or '),
      candidates.map(({ description }) => description.label),
    ];
    const label = ifGiven(place, ({ value }) => String(value).trim());
    const found = candidates.filter((_, index) => label === undefined || fold(labels[index]) === fold(label));
    if (found.length === 1) return found[0];
    if (found.length === 0)
      throw place.fault(
        `the board has no ${kind}${label === undefined ? '.' : ` called ${quoted(label)}. ${suggest(label, labels)}`}`,
      );
    if (label === undefined) throw place.fault(`name the ${kind} with "${key}". ${suggest('', labels)}`);
    throw place.fault(`several parts are called ${quoted(label)}. Name the "mcu", or give them labels of their own.`);
  }
}
