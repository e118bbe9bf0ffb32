import type { Place } from '../../launch/documents/place';
import { nearest } from '../../messages/suggestions';
import type { StepKind } from '../step';
import { quoted } from '../terms';
import { BOARD_STEPS } from './board';
import { CAN_STEPS } from './can';
import { FAULT_STEPS } from './faults';
import { PIN_STEPS } from './pins';
import { PROGRAM_STEPS } from './program';
import { SERIAL_STEPS } from './serial';

export const STEP_KINDS = [
  ...PROGRAM_STEPS,
  ...BOARD_STEPS,
  ...PIN_STEPS,
  ...SERIAL_STEPS,
  ...CAN_STEPS,
  ...FAULT_STEPS,
];

/** Tells what kind a step is, and checks its keys. */
export function kindOf(step: Place): StepKind {
  const { value } = step;
  const keys = typeof value === 'object' && value !== null && !Array.isArray(value) ? Object.keys(value) : [];
  if (keys.length === 0) throw step.fault('a step is written like "- wait: 100ms", with a space after the colon.');
  const kinds = STEP_KINDS.filter(({ key }) => keys.includes(key));
  if (kinds.length > 1)
    throw step.fault(`"${kinds[0].key}" and "${kinds[1].key}" are two steps. Begin each with a dash.`);
  if (kinds.length === 0) {
    const all = STEP_KINDS.map(({ key }) => key);
    const likely = nearest(keys[0], all);
    throw step.fault(
      `there is no step ${quoted(keys[0])}. ${likely ? `Did you mean "${likely}"?` : `The steps are ${all.join(', ')}.`}`,
    );
  }
  step.check(kinds[0].schema, 'the step');
  return kinds[0];
}
