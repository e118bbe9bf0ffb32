// What a driver does to the board.
import type { PartDescription } from '../../emulator/board/description';
import { fromSeconds } from '../../emulator/core/time';
import type { Place } from '../../launch/documents/place';
import type { FoundPart, Stage } from '../stage';
import { defineInput, type StepKind } from '../step';
import {
  HERTZ,
  ifGiven,
  mcuOption as mcu,
  option,
  quoted,
  readDuration,
  readFlag,
  readQuantity,
  value,
} from '../terms';

const USUAL_PRESS = fromSeconds(0.1);
const MOST_DETENTS = 10_000;

const operate = (stage: Stage, { mcu, index }: FoundPart<PartDescription['type']>, setting: number): void =>
  stage.apply({ kind: 'control', mcu, part: index, value: setting });

const press = defineInput(
  {
    press: value('Presses the button of this label, and lets it go.'),
    for: option('For how long. By default 100ms.'),
    mcu,
  },
  (step, stage) => {
    const button = stage.part(step, 'press', 'button');
    const duration = ifGiven(step.at('for'), readDuration) ?? USUAL_PRESS;
    return function* () {
      operate(stage, button, 1);
      yield stage.rig.now + duration;
      operate(stage, button, 0);
    };
  },
);

const leaveButton = (key: string, summary: string, setting: number): StepKind =>
  defineInput({ [key]: value(summary), mcu }, (step, stage) => {
    const button = stage.part(step, key, 'button');
    return () => operate(stage, button, setting);
  });

function readSetting(place: Place, description: PartDescription, supply: number): number {
  if (description.type === 'switch') return Number(readFlag(place));
  const isSource = description.type === 'pulseSource';
  const setting = readQuantity(place, isSource ? HERTZ : { '%': 0.01, V: 1 / supply, mV: 1e-3 / supply });
  if (setting >= 0 && setting <= (isSource ? description.maxHertz : 1 + 1e-12)) return setting;
  const span = isSource ? `${description.maxHertz} Hz, its maxHertz` : `100%, which is ${supply} V`;
  throw place.fault(`${quoted(description.label)} goes from 0 to ${span}.`);
}

const set = defineInput(
  {
    set: value('Sets the switch, potentiometer or pulse source of this label.'),
    to: value('On or off, a position, volts, or a frequency.', 'on', 'off', '50%', '2.5 V', '100 Hz'),
    mcu,
  },
  (step, stage) => {
    const control = stage.part(step, 'set', 'switch', 'potentiometer', 'pulseSource');
    const setting = readSetting(step.at('to'), control.description, stage.rig.board(control.mcu).chip.wiring.supply);
    return () => operate(stage, control, setting);
  },
);

const turn = defineInput(
  {
    turn: value('Begins to turn the encoder of this label.'),
    by: value('Detents, clockwise. Each takes 8 ms.', '1', '-1'),
    mcu,
  },
  (step, stage) => {
    const encoder = stage.part(step, 'turn', 'encoder');
    const detents = step
      .at('by')
      .number(String(step.at('by').value), -MOST_DETENTS, MOST_DETENTS, 'a number of detents');
    return () => operate(stage, encoder, detents);
  },
);

export const CONTROL_STEPS = [
  press,
  leaveButton('hold', 'Presses the button of this label, and keeps it so.', 1),
  leaveButton('release', 'Lets go of the button of this label.', 0),
  set,
  turn,
];
