// What a driver sees of the board.
import { readNeedle } from '../../drawings/dial';
import { digitElements, litOnDigits, litOnGlass, readDisplay } from '../../drawings/display';
import { readCell } from '../../launch/board/lcd';
import { formatBrightness } from '../../messages/units';
import { BOUNDS, readBounds, TIMING, waiter } from '../expectation';
import { defineStep } from '../step';
import { ifGiven, mcuOption as mcu, option, quoted, readFlag, value } from '../terms';

const isOn = value('What it has to be.', 'on', 'off');

/** Seven segments cannot tell these apart, and spaces are blank digits. */
const fold = (text: string): string =>
  text.toUpperCase().replaceAll('O', '0').replaceAll('S', '5').replaceAll('I', '1').trim().replace(/\s+/g, ' ');

/** A star in the pattern stands for any text. */
function matches(pattern: string, text: string): boolean {
  const [first, ...rest] = pattern.split('*');
  const last = rest.pop();
  if (last === undefined) return text === first;
  const after = (from: number, piece: string): number =>
    text.includes(piece, from) ? text.indexOf(piece, from) + piece.length : Infinity;
  return text.startsWith(first) && text.endsWith(last) && rest.reduce(after, first.length) <= text.length - last.length;
}

const expectLcd = defineStep(
  {
    'expect lcd': value('All that an LCD or LED display shows. A star stands for any text.'),
    display: option('Its label, where the board has several.'),
    ...TIMING,
    mcu,
  },
  (step, stage) => {
    const { description, part, ...found } = stage.part(step, 'display', 'lcd', 'sevenSegment');
    if (description.type === 'lcd' && description.elements.length === 0)
      throw step.fault(`${quoted(description.label)} is only artwork, which has no text. Use "expect cell".`);
    const read = (): string =>
      description.type === 'lcd'
        ? readDisplay(description.elements, litOnGlass(stage.rig.board(found.mcu).glass.cells))
        : readDisplay(digitElements(description.digits.length), litOnDigits(part.reading.patterns));
    const [wanted, wait] = [String(step.at('expect lcd').value), waiter(step, stage)];
    return () =>
      wait({
        mcu: found.mcu,
        expected: `${description.label} shows ${quoted(wanted)}`,
        look: () => [read()],
        accepts: (text) => matches(fold(wanted), fold(text)),
        describe: (text) => (text ? quoted(text) : 'it is blank'),
      });
  },
);

const expectCell = defineStep(
  { 'expect cell': value('One cell of the LCD.', 'SEG0/COM0'), is: isOn, ...TIMING, mcu },
  (step, stage) => {
    const [name, owner] = [String(step.at('expect cell').value), stage.mcuOf(step)];
    const [cell, wanted, wait] = [readCell(name, step), readFlag(step.at('is')), waiter(step, stage)];
    return () =>
      wait({
        mcu: owner,
        expected: `${name} is ${formatBrightness(Number(wanted))}`,
        look: () => [litOnGlass(stage.rig.board(owner).glass.cells)(cell)],
        accepts: (isLit) => isLit === wanted,
        describe: (isLit) => formatBrightness(Number(isLit)),
      });
  },
);

const expectLamp = defineStep(
  { 'expect lamp': value('The LED of this label. One that is dimmed is on.'), is: isOn, ...TIMING, mcu },
  (step, stage) => {
    const lamp = stage.part(step, 'expect lamp', 'led');
    const [wanted, wait] = [readFlag(step.at('is')), waiter(step, stage)];
    return () =>
      wait({
        mcu: lamp.mcu,
        expected: `${lamp.description.label} is ${formatBrightness(Number(wanted))}`,
        look: () => [lamp.part.reading.value],
        accepts: (brightness) => brightness > 0 === wanted,
        describe: (brightness = 0) => formatBrightness(brightness),
      });
  },
);

const expectNeedle = defineStep(
  {
    'expect needle': value('The gauge of this label, in degrees or in the unit of its scale.'),
    ...BOUNDS,
    ...TIMING,
    mcu,
  },
  (step, stage) => {
    const { description, part, ...found } = stage.part(step, 'expect needle', 'gauge');
    const written = Object.keys(BOUNDS).map((key) => ifGiven(step.at(key), (place) => String(place.value).trim()));
    const scale = written.some((text) => /(°|deg)$/.test(text ?? '')) ? undefined : description.scale;
    const bounds = readBounds(step, {
      units: scale ? { [scale.unit]: 1 } : { '°': 1, deg: 1 },
      tolerance: () => (scale ? (scale.max - scale.min) / scale.sweep : 1),
      format: (number) => `${Number(number.toFixed(2))}${scale ? ` ${scale.unit}` : '°'}`.trim(),
    });
    const wait = waiter(step, stage);
    return () =>
      wait({
        mcu: found.mcu,
        expected: `the needle of ${description.label} ${bounds.text}`,
        look: () => [readNeedle(description, part.reading.value)[scale ? 'value' : 'degrees']],
        accepts: (number) => bounds.accepts(number),
        describe: (number = 0) => bounds.format(number),
      });
  },
);

export const INDICATOR_STEPS = [expectLcd, expectCell, expectLamp, expectNeedle];
