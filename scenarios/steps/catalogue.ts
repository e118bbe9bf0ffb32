import type { Place } from '../../launch/documents/place';
import { nearest } from '../../messages/suggestions';
import type { StepKind } from '../step';
import { quoted } from '../terms';
import { FRAME_STEPS } from './can-frames';
import { SIGNAL_STEPS } from './can-signals';
import { CONTROL_STEPS } from './controls';
import { FAULT_STEPS } from './faults';
import { INDICATOR_STEPS } from './indicators';
import { PIN_STEPS } from './pins';
import { RESET_STEPS } from './resets';
import { RUN_STEPS } from './run';
import { SERIAL_STEPS } from './serial';
import { VALUE_STEPS } from './values';

export const STEP_KINDS = [
  RUN_STEPS,
  CONTROL_STEPS,
  INDICATOR_STEPS,
  PIN_STEPS,
  SERIAL_STEPS,
  FRAME_STEPS,
  SIGNAL_STEPS,
  VALUE_STEPS,
  RESET_STEPS,
  FAULT_STEPS,
].flat();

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
