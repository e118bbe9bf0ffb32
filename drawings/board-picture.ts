// The board at one moment, as a picture that stands alone on a light page.
import { viewsIn, type BoardLayout, type BoardView, type PartLayout, type PartView } from '../messages/board';
import { formatBrightness, formatClock, formatHertz, formatTime } from '../messages/units';
import { drawDial, poseOf } from './dial';
import { digitElements, drawCells, drawDisplay, litOnDigits, litOnGlass } from './display';
import { range, shape, type Attributes, type Shape } from './shape';
import { lit, writeSvg } from './svg-text';
import { faint, figure, layOut, note, ROOM, WIDTH, type Tile } from './tiles';

const COLOURS: Partial<Record<string, string>> = {
  green: '#2fbf5b',
  red: '#f0433a',
  amber: '#f0a010',
  blue: '#3b8eff',
};

const STYLE = `
.faint, .unit, .cells text { fill: #59636e }
.cells text { font-size: 10px }
.title { font-size: 16px; font-weight: 600 }
.gauge text, .icon { text-anchor: middle; dominant-baseline: central }
.face { fill: #f6f8fa; stroke: #d1d9e0; stroke-width: 2 }
.range { fill: none; stroke: #d1d9e0; stroke-width: 1.5 }
.travelled { fill: none; stroke: #1a85ff; stroke-width: 4 }
.tick { stroke: #818b98 }
.major { stroke: #1f2328; stroke-width: 2 }
.reading { font-size: 22px; font-weight: 600 }
.unit { font-size: 11px }
.needle { fill: #e51400 }
.hub { fill: #fff; stroke: #818b98; stroke-width: 1.5 }
.segment { fill: currentColor; opacity: 0.08 }
.segment.on { opacity: 1 }
.icon { font-size: 16px; font-weight: 700 }
.artwork .dark { opacity: 0.07 }
.cell { fill: none; stroke: #d1d9e0 }
.cell.on { fill: #1f2328; stroke: #1f2328 }
`;

const GLASS = { fill: '#c4d3b4', color: '#17211a' };

function instrumentsOf(part: PartLayout, { value, duties = [], patterns }: PartView, view: BoardView): Tile[] {
  const display = (drawing: Shape, ground: Attributes): Tile =>
    figure(drawing, Number(drawing.attributes.width), part.label, ground);
  if (part.type === 'gauge') {
    if (!part.scale && duties.every((duty) => duty === null)) return [];
    const pose = poseOf(part, value);
    const dial = drawDial(part, pose);
    const [width, caption] = part.scale ? [200, part.label] : [84, `${part.label}: ${pose.reading}°`];
    return [figure({ ...dial, attributes: { viewBox: dial.attributes.viewBox, class: 'gauge' } }, width, caption)];
  }
  if (part.type === 'sevenSegment') {
    const digits = lit(drawDisplay(digitElements(part.digits.length)), litOnDigits(patterns));
    return [display(digits, { fill: '#121212', color: COLOURS[part.colour] ?? 'red' })];
  }
  if (part.type !== 'lcd') return [];
  const { artwork, elements } = part;
  const framed = artwork && {
    ...artwork,
    attributes: { fill: '#000', ...artwork.attributes, class: 'artwork', width: '420' },
  };
  return [...(framed ? [framed] : []), ...(elements.length > 0 ? [drawDisplay(elements)] : [])].map((drawing) =>
    display(lit(drawing, litOnGlass(view.cells)), GLASS),
  );
}

function lampsOf(part: PartLayout, { value }: PartView): Tile[] {
  if (part.type === 'buzzer') return [note(part.label, value > 0 ? formatHertz(value) : 'silent')];
  if (part.type !== 'led') return [];
  const colour = COLOURS[part.colour] ?? 'green';
  const paint = { stroke: colour, 'stroke-width': 1.5, fill: colour, 'fill-opacity': value && 0.4 + 0.6 * value };
  return [note(part.label, formatBrightness(value), shape('circle', { cx: 7, cy: 7, r: 6, ...paint }))];
}

function settingOf({ type }: PartLayout, { value, lines }: PartView, { supply }: BoardLayout): string | undefined {
  if (type === 'button') return value > 0 ? 'pressed' : 'released';
  if (type === 'switch') return value > 0 ? 'on' : 'off';
  if (type === 'potentiometer') return `${(value * supply).toFixed(2)} V`;
  if (type === 'pulseSource') return formatHertz(value);
  return type === 'encoder' ? String(value) : lines?.at(0);
}

/** Whether firmware lights a cell that no glass of the board shows. */
function hasStrayCells({ cells }: BoardView, { parts }: BoardLayout): boolean {
  const glasses = parts.filter((part) => part.type === 'lcd');
  const shown = new Set(glasses.flatMap(({ elements }) => elements.flatMap((element) => element.cells)));
  const litCells = range(4 * cells.length).filter(litOnGlass(cells));
  return !glasses.some(({ artwork }) => artwork) && litCells.some((cell) => !shown.has(cell));
}

/** What is to be seen of one MCU's board, in groups that each begin a new row. */
function groupsOf(view: BoardView, layout: BoardLayout): Tile[][] {
  const each = (tilesOf: (part: PartLayout, state: PartView) => Tile[]): Tile[] =>
    layout.parts.flatMap((part, index) => tilesOf(part, view.parts[index]));
  const ofTypes = (...types: PartLayout['type'][]): Tile[] =>
    each((part, state) => (types.includes(part.type) ? instrumentsOf(part, state, view) : []));
  return [
    ofTypes('gauge'),
    ofTypes('lcd', 'sevenSegment'),
    hasStrayCells(view, layout) ? [figure(lit(drawCells(), litOnGlass(view.cells)), ROOM, 'LCD cells')] : [],
    each(lampsOf),
    each((part, state) => {
      const setting = settingOf(part, state, layout);
      return setting === undefined ? [] : [note(part.label, setting)];
    }),
  ];
}

function heading(name: string, { device }: BoardLayout, status: string): Tile {
  const shapes = [
    shape('text', { y: 14 }, shape('tspan', { class: 'title' }, name), ...(name === device ? [] : [faint(device)])),
    shape('text', { class: 'faint', y: 32 }, status),
    shape('path', { d: `M0,42 H${ROOM}`, stroke: '#d1d9e0' }),
  ];
  return { width: ROOM, height: 42, shapes };
}

/** The view has to be a first one, with its layouts. */
export function drawBoard(first: BoardView): string {
  const groups = viewsIn(first).flatMap((view, mcu) => {
    const { layout, status } = view;
    if (!layout) return [];
    const [name, time] = mcu === 0 ? [layout.name, `${formatTime(status.time)} · `] : [layout.mcu, ''];
    return [[heading(name, layout, time + formatClock(status))], ...groupsOf(view, layout)];
  });

  const { placed, height } = layOut(groups);
  const size = { width: WIDTH, height };
  const picture = shape(
    'svg',
    {
      xmlns: 'http://www.w3.org/2000/svg',
      viewBox: `0 0 ${size.width} ${size.height}`,
      ...size,
      fill: '#1f2328',
      'font-family': 'system-ui, sans-serif',
      'font-size': 12,
    },
    shape('title', {}, first.layout?.name ?? ''),
    shape('style', {}, STYLE),
    shape('rect', { ...size, fill: '#fff' }),
    ...placed,
  );
  return `${writeSvg(picture)}\n`;
}
