import type { GaugeScale, PartLayout } from '../messages/board';
import { range, shape, type Shape } from './shape';

type Gauge = Pick<Extract<PartLayout, { type: 'gauge' }>, 'scale' | 'endStop'>;

/** A gauge without a scale shows the angle of the field itself, clockwise from the top. */
const COMPASS: GaugeScale = { min: 0, max: 360, unit: '°', sweep: 360 };
const RADIUS = 86;

/** A point at an angle clockwise from the top, about the centre of the dial. */
function polar(degrees: number, radius: number): [x: number, y: number] {
  const radians = (degrees * Math.PI) / 180;
  return [Number((radius * Math.sin(radians)).toFixed(2)), Number((-radius * Math.cos(radians)).toFixed(2))];
}

function arc(from: number, to: number): string {
  return to - from < 0.1
    ? ''
    : `M${polar(from, RADIUS).join()} A${RADIUS},${RADIUS} 0 ${to - from > 180 ? 1 : 0} 1 ${polar(to - 0.01, RADIUS).join()}`;
}

/** A round step between numbers that leaves each about forty degrees. */
function numberStep({ min, max, sweep }: GaugeScale): number {
  const rough = ((max - min) * 40) / sweep;
  const power = 10 ** Math.floor(Math.log10(rough));
  const divides = (step: number): boolean => Math.abs((max - min) / step - Math.round((max - min) / step)) < 1e-6;
  const steps = [1, 2, 2.5, 4, 5, 10]
    .map((factor) => factor * power)
    .sort((a, b) => Math.abs(a - rough) - Math.abs(b - rough));
  return steps.slice(0, 3).find(divides) ?? steps[0];
}

function markings(scale: GaugeScale, start: number, step: number, numbered: boolean): Shape[] {
  const { min, max, sweep } = scale;
  const minorStep = step / 4;
  return range(Math.floor((max - min) / minorStep + 1e-6) + (sweep < 360 ? 1 : 0)).flatMap((index) => {
    const angle = start + (sweep * index * minorStep) / (max - min);
    const isMajor = index % 4 === 0;
    const [[x1, y1], [x2, y2], [x, y]] = [RADIUS - 5, RADIUS - (isMajor ? 15 : 10), RADIUS - 28].map((radius) =>
      polar(angle, radius),
    );
    const tick = shape('line', { class: isMajor ? 'tick major' : 'tick', x1, y1, x2, y2 });
    return isMajor && numbered
      ? [tick, shape('text', { class: 'number', x, y }, String(Number((min + index * minorStep).toPrecision(6))))]
      : [tick];
  });
}

const startOf = ({ scale }: Gauge): number => (scale ? -scale.sweep / 2 : 0);

/** Where a needle stands, in degrees from the start of its scale and in the scale's units. */
export function readNeedle({ scale = COMPASS, endStop }: Gauge, turned: number): { degrees: number; value: number } {
  const { min, max, sweep } = scale;
  // Just short of a full turn is just below the start of the scale.
  const degrees = endStop === undefined && turned > (360 + sweep) / 2 ? turned - 360 : turned;
  return { degrees, value: min + ((max - min) * degrees) / sweep };
}

/** What changes as the needle moves: its transform, the arc that it has travelled, and the number. */
export interface Pose {
  readonly needle: string;
  readonly travelled: string;
  readonly reading: string;
}

export function poseOf(gauge: Gauge, turned: number): Pose {
  const [{ min, max, sweep }, start] = [gauge.scale ?? COMPASS, startOf(gauge)];
  const { degrees, value } = readNeedle(gauge, turned);
  return {
    needle: `rotate(${(start + degrees).toFixed(2)})`,
    travelled: arc(start, start + Math.min(degrees, sweep)),
    reading: value.toFixed(max - min < 20 ? 1 : 0).replace(/^-(0\.?0?)$/, '$1'),
  };
}

export function drawDial(gauge: Gauge, pose = poseOf(gauge, 0)): Shape {
  const [{ scale }, start] = [gauge, startOf(gauge)];
  const { min, max } = scale ?? COMPASS;
  const figures = scale
    ? [
        shape('path', { class: 'range', d: arc(start, start + scale.sweep) }),
        shape('path', { class: 'travelled', d: pose.travelled }),
        shape('text', { class: 'reading', y: 61 }, pose.reading),
        shape('text', { class: 'unit', y: 80 }, scale.unit),
        ...markings(scale, start, numberStep(scale), true),
      ]
    : markings(COMPASS, start, 90, false);
  const d = scale ? 'M-3.2,14 L-1,-78 L1,-78 L3.2,14 Z' : 'M-6,16 L-2,-76 L2,-76 L6,16 Z';
  return shape(
    'svg',
    { viewBox: '-100 -100 200 200', role: 'meter', 'aria-valuemin': min, 'aria-valuemax': max },
    shape('circle', { class: 'face', r: 97 }),
    ...figures,
    shape('path', { class: 'needle', d, transform: pose.needle }),
    shape('circle', { class: 'hub', r: scale ? 8 : 12 }),
  );
}
