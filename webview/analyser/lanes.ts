// Draws recorded tracks against time.
import { range } from '../../drawings/shape';
import type { AnalyserView, Stretch, TrackView } from '../../messages/analyser';
import { formatDuration } from '../../messages/units';
import { svg } from '../dom';

export const AXIS_HEIGHT = 22;
export const LANE_HEIGHT = 36;
const [TOP, BOTTOM] = [7, LANE_HEIGHT - 7];
const MIDDLE = LANE_HEIGHT / 2;
const PIXELS_PER_LABEL = 120;
const NARROWEST_LABEL = 26;

export type ToX = (time: number) => number;

interface Span extends Stretch {
  readonly left: number;
  readonly right: number;
}

const box = ({ left, right }: Span, top: number, bottom: number): string =>
  `M${left},${top}H${Math.max(right, left + 1)}V${bottom}H${left}Z`;

function drawSteps(spans: readonly Span[], { min, max } = { min: 0, max: 1 }): SVGElement[] {
  const toY = (value: number): number =>
    Number((BOTTOM - (BOTTOM - TOP) * Math.min(1, Math.max(0, (value - min) / (max - min)))).toFixed(1));
  const paths = { area: '', line: '', blur: '', floating: '' };
  spans.forEach((span, index) => {
    const { left, right, value, blur } = span;
    const isJoined = index > 0 && spans[index - 1].value !== null && !spans[index - 1].blur;
    if (blur) paths.blur += box(span, toY(blur[1]) - 0.5, toY(blur[0]) + 0.5);
    else if (value === null) paths.floating += `M${left},${MIDDLE}H${right}`;
    else paths.line += `${isJoined ? 'V' : `M${left},`}${toY(value)}H${right}`;
    if (!blur && value !== null) paths.area += box(span, toY(value), BOTTOM);
  });
  return Object.entries(paths).map(([name, d]) => svg('path', { class: name, d }));
}

function drawFrames(spans: readonly Span[]): SVGElement[] {
  const outline = (chosen: (span: Span) => boolean): string =>
    spans
      .filter(chosen)
      .map((span) => box(span, TOP, BOTTOM))
      .join('');
  const labelled = spans.filter(
    ({ value, blur, left, right }) => value !== null && !blur && right - left >= NARROWEST_LABEL,
  );
  return [
    svg('path', {
      class: 'idle',
      d: spans.flatMap(({ value, left, right }) => (value === null ? [`M${left},${MIDDLE}H${right}`] : [])).join(''),
    }),
    svg('path', { class: 'frame', d: outline(({ value, blur }) => (blur?.[0] ?? value) === 1) }),
    svg('path', { class: 'frame failed', d: outline(({ value, blur }) => (blur?.[0] ?? value) === 0) }),
    // A nested drawing clips its text.
    ...labelled.map(({ left, right, text = '' }) =>
      svg('svg', { x: left, width: right - left - 3 }, svg('text', { x: 5, y: MIDDLE }, text)),
    ),
  ];
}

export function drawLane({ name, kind, scale, stretches }: TrackView, lane: number, toX: ToX, now: number): SVGElement {
  const spans = stretches.map((stretch, index) => ({
    ...stretch,
    left: toX(stretch.time),
    right: toX(stretches.at(index + 1)?.time ?? now),
  }));
  return svg(
    'g',
    { class: `lane ${kind}`, 'data-probe': name, transform: `translate(0 ${AXIS_HEIGHT + lane * LANE_HEIGHT})` },
    svg('line', { class: 'rule', x1: 0, x2: '100%', y1: 0.5, y2: 0.5 }),
    ...(kind === 'frames' ? drawFrames(spans) : drawSteps(spans, scale)),
  );
}

/** Round times, written with as many digits as tell them apart. */
export function drawAxis({ from, span }: AnalyserView, toX: ToX, width: number, height: number): SVGElement[] {
  const rough = (span * PIXELS_PER_LABEL) / width;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((factor) => factor * power >= rough) ?? 10);
  const first = Math.ceil(from / step);
  return range(Math.floor((from + span) / step) - first + 1).flatMap((index) => {
    const time = (first + index) * step;
    const x = Math.round(toX(time)) + 0.5;
    return [
      svg('line', { class: 'grid', x1: x, x2: x, y1: 6, y2: height }),
      svg('text', { class: 'tick', x: x + 4, y: 11 }, formatDuration(time, step, from + span)),
    ];
  });
}

export function drawCursor(name: string, x: number, height: number, isActive: boolean): SVGElement {
  return svg(
    'g',
    { class: `cursor ${name}${isActive ? ' active' : ''}`, transform: `translate(${x} 0)` },
    svg('line', { y2: height }),
    svg('rect', { x: -8, y: 3, width: 16, height: 16, rx: 3 }),
    svg('text', { y: 11.5 }, name),
  );
}
