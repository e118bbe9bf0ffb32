import type { BoardInput } from '../emulator/board/inputs';
import { InputError } from '../emulator/core/errors';
import { toSeconds } from '../emulator/core/time';
import type { Input } from '../emulator/rig/inputs';
import type { Rig } from '../emulator/rig/rig';
import { plain } from '../firmware/c-types';
import type { Target } from '../inspector/target';
import { Evaluator } from '../inspector/values/evaluate';
import { formatValue, splitRadix, type Radix } from '../inspector/values/format';
import { toScalar, Unavailable } from '../inspector/values/value';
import { Ring } from '../instruments/ring';
import type { LiveValue } from '../messages/insight';

const MOST_EXPRESSIONS = 64;
const SAMPLES_KEPT = 4000;
const SAMPLES_SHOWN = 300;

type Samples = Ring<readonly [time: number, value: number]>;

/** Follows expressions about globals while the run goes on. What it holds is no part of the machine's state. */
export class LiveWatch {
  private followed = new Map<string, Samples>();

  constructor(
    private readonly rig: Rig,
    private readonly targets: readonly Target[],
  ) {
    rig.jumped.add(() => {
      for (const samples of this.followed.values())
        samples.truncate(samples.search(([time]) => time > toSeconds(rig.now)));
    });
  }

  sample(): void {
    for (const [text, samples] of this.followed) this.look(text, samples);
  }

  /** From now on it follows these. */
  view(expressions: readonly string[], span: number): LiveValue[] {
    if (expressions.length > MOST_EXPRESSIONS)
      throw new InputError(`The live watch takes up to ${MOST_EXPRESSIONS} expressions.`);
    this.followed = new Map(expressions.map((text) => [text, this.followed.get(text) ?? new Ring(SAMPLES_KEPT)]));
    const from = toSeconds(this.rig.now) - span;
    return expressions.map((text) => {
      const samples = this.followed.get(text) ?? new Ring(SAMPLES_KEPT);
      const shown = this.look(text, samples);
      const first = Math.max(0, samples.search(([time]) => time >= from) - 1);
      const count = Math.min(SAMPLES_SHOWN, samples.length - first);
      const indexOf = (point: number): number =>
        first + Math.round((point * (samples.length - first - 1)) / Math.max(1, count - 1));
      return { ...shown, samples: Array.from({ length: count }, (_, point) => samples.at(indexOf(point))) };
    });
  }

  assign(text: string, value: string, apply: (inputs: Input[]) => void): void {
    const { mcu, expression } = this.split(text);
    const change = (inputs: BoardInput[]): void => apply(inputs.map((input) => ({ ...input, mcu })));
    const looking = this.targets[mcu].evaluatorAt(undefined);
    new Evaluator(looking.environment, change).assign(looking.evaluate(expression), looking.evaluate(value));
  }

  private split(text: string): { mcu: number; expression: string; radix?: Radix } {
    const mcu = this.rig.names.findIndex((name) => text.trimStart().startsWith(`${name}:`));
    return { mcu: Math.max(0, mcu), ...splitRadix(mcu < 0 ? text : text.slice(text.indexOf(':') + 1)) };
  }

  private look(text: string, samples: Samples): Omit<LiveValue, 'samples'> {
    const { mcu, expression, radix } = this.split(text);
    const [target, now] = [this.targets[mcu], toSeconds(this.rig.now)];
    try {
      const value = target.evaluatorAt(undefined).evaluate(expression);
      const { kind } = plain(value.type);
      const number = kind === 'integer' || kind === 'float' ? Number(toScalar(value)) : NaN;
      const last = samples.length > 0 ? samples.at(samples.length - 1) : undefined;
      if (Number.isFinite(number) && !this.rig.isReplaying && (last?.[0] !== now || last[1] !== number))
        samples.push([now, number]);
      return {
        text: formatValue(target, value, radix),
        isError: false,
        canEdit: value.storage.address !== undefined && kind !== 'record' && kind !== 'function',
      };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return {
        text: error instanceof Unavailable ? `<${error.message}>` : error.message,
        isError: true,
        canEdit: false,
      };
    }
  }
}
