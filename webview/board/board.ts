import { viewsIn, type BoardLayout, type BoardView, type PartLayout } from '../../messages/board';
import { formatClock, formatSpeed, formatTime } from '../../messages/units';
import { html, setText } from '../dom';
import { toolButton } from '../forms';
import { act } from '../host';
import { buzzer } from './buzzer';
import { button, encoder, potentiometer, pulseSource, toggle } from './controls';
import { lcdCells, lcdGlass, sevenSegment } from './displays';
import { gauge } from './gauge';
import { lamp } from './lamp';
import { pins } from './pins';
import { readout } from './readout';
import type { Placed, Send, Widget } from './widget';

/** The whole panel: what there is to see and touch on each MCU's board first, then the raw cells and pins of each. */
export function board(first: BoardView, send: Send): Widget {
  const layouts = viewsIn(first).flatMap(({ layout }) => layout ?? []);
  const forEachMcu = (make: (layout: BoardLayout, send: Send, mcu: number) => (Widget | undefined)[]): Widget[] =>
    layouts.flatMap((layout, mcu) =>
      make(layout, (input) => send({ ...input, mcu }), mcu)
        .filter((widget) => widget !== undefined)
        .map((widget) => ({ ...widget, update: (view: BoardView) => widget.update(viewsIn(view)[mcu]) })),
    );

  return stack('board', [
    header(
      layouts[0],
      layouts.some(({ hasCan }) => hasCan),
    ),
    ...forEachMcu((layout, sendTo, mcu) => [mcu > 0 ? subheader(layout) : undefined, ...fittings(layout, sendTo)]),
    ...forEachMcu((layout, sendTo, mcu) =>
      details(layout, sendTo, layouts.length > 1 ? ` of ${layout.mcu}` : '', mcu === 0),
    ),
  ]);
}

const partsOf = <Type extends PartLayout['type']>({ parts }: BoardLayout, ...types: Type[]): Placed<Type>[] =>
  parts
    .map((part, index) => ({ ...part, index }))
    .filter((part): part is Placed<Type> => types.includes(part.type as Type));

function fittings(layout: BoardLayout, send: Send): (Widget | undefined)[] {
  return [
    group('dash', [
      group(
        'dials',
        partsOf(layout, 'gauge')
          .filter(({ scale }) => scale)
          .map(gauge),
      ),
      group('displays', [
        ...partsOf(layout, 'lcd').map(lcdGlass),
        ...partsOf(layout, 'sevenSegment').map(sevenSegment),
      ]),
      group('lamps', [...partsOf(layout, 'led').map(lamp), ...partsOf(layout, 'buzzer').map(buzzer)]),
    ]),
    group('controls', [
      ...partsOf(layout, 'potentiometer').map((part) => potentiometer(part, layout.supply, send)),
      ...partsOf(layout, 'pulseSource').map((part) => pulseSource(part, send)),
      group('buttons', [
        ...partsOf(layout, 'button').map((part) => button(part, send)),
        ...partsOf(layout, 'switch').map((part) => toggle(part, send)),
        ...partsOf(layout, 'encoder').map((part) => encoder(part, send)),
      ]),
    ]),
    group('readouts', partsOf(layout, 'i2cEeprom', 'spiEeprom', 'linNode', 'serialPort').map(readout)),
  ];
}

function details(layout: BoardLayout, send: Send, whose: string, isFirst: boolean): (Widget | undefined)[] {
  const gauges = partsOf(layout, 'gauge');
  const steppers = group('steppers', gauges.filter(({ scale }) => !scale).map(gauge));
  const section = (title: string, content: Widget | undefined): Widget | undefined =>
    content && {
      ...content,
      element: html('details', isFirst ? { open: '' } : {}, html('summary', {}, title + whose), content.element),
    };
  return [
    section('LCD cells', layout.hasLcd ? lcdCells() : undefined),
    section(gauges.some(({ scale }) => scale) ? 'Other steppers' : 'Steppers', steppers),
    section('Pins', layout.ports.length > 0 ? pins(layout.ports, send) : undefined),
  ];
}

/** Nothing, if it would be empty. */
function group(name: string, members: readonly (Widget | undefined)[]): Widget | undefined {
  return members.some((member) => member) ? stack(name, members) : undefined;
}

function stack(name: string, members: readonly (Widget | undefined)[]): Widget {
  const widgets = members.filter((member) => member !== undefined);
  return {
    element: html('div', { class: name }, ...widgets.map(({ element }) => element)),
    update: (view) => widgets.forEach((widget) => widget.update(view)),
    dispose: () => widgets.forEach((widget) => widget.dispose?.()),
  };
}

function header({ name, device }: BoardLayout, hasCan: boolean): Widget {
  const [time, clock, speed] = ['time', 'clock', 'speed'].map((what) => html('span', { class: what }));
  const title = html('h1', {}, name, ...(name === device ? [] : [html('small', {}, device)]));
  const status = html('p', { class: 'status' }, time, clock, speed, html('span', { class: 'over' }, 'run ended'));
  const tools = [
    ...(hasCan ? [toolButton('CAN', () => act('showCan'))] : []),
    toolButton('Logic analyser', () => act('showAnalyser')),
  ];
  return {
    element: html('header', {}, html('div', {}, title, status), html('nav', {}, ...tools)),
    update({ status }) {
      setText(time, formatTime(status.time));
      setText(clock, formatClock(status));
      setText(speed, formatSpeed(status));
    },
  };
}

function subheader({ mcu, device }: BoardLayout): Widget {
  const clock = html('p', { class: 'status' });
  return {
    element: html('header', { class: 'mcu' }, html('h2', {}, mcu, html('small', {}, device)), clock),
    update: ({ status }) => setText(clock, formatClock(status)),
  };
}
