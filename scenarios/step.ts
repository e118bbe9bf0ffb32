import type * as z from 'zod/mini';
import type { Time } from '../emulator/core/time';
import type { Place } from '../launch/documents/place';
import { object } from '../launch/documents/schema-terms';
import type { Stage } from './stage';

/** Does a step. Each time that it yields, it goes on when the rig has reached that time, or the program has ended. */
export type Step = () => Iterable<Time> | void;

export interface StepKind {
  /** The key that says what a step is. Its others are options. */
  readonly key: string;
  readonly schema: z.ZodMiniType;
  /** Finds what the step names, before any step runs. It throws an `InputError` if that is not there. */
  prepare(step: Place, stage: Stage): Step;
}

/** The first key of the shape names the step. */
export function defineStep(shape: Record<string, z.ZodMiniType>, prepare: StepKind['prepare']): StepKind {
  return { key: Object.keys(shape)[0], schema: object(shape), prepare };
}

/** A step that changes the rig from outside. */
export const defineInput: typeof defineStep = (shape, prepare) =>
  defineStep(shape, (step, stage) => {
    const perform = prepare(step, stage);
    return () => {
      stage.lastInputAt = stage.rig.now;
      return perform();
    };
  });

/** An expectation has not been met. */
export class Mismatch extends Error {
  constructor(
    readonly expected: string,
    readonly actual: string,
    /** The MCU that it is about and, if not where that is now, the instruction. */
    readonly culprit: { readonly mcu: number; readonly pc?: number },
  ) {
    super(`Expected ${expected}, but found ${actual}.`);
  }
}
