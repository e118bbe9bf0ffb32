// Quantities as the status item and the panels show them.
import type { RunStatus } from './board';

/** To the microsecond, or in the first second to a tenth of one, so that a step shows. */
export const formatTime = (seconds: number): string =>
  seconds < 1 ? `${(seconds * 1e3).toFixed(4)} ms` : `${seconds.toFixed(6)} s`;

export const formatClock = ({ cpuHertz }: RunStatus): string =>
  cpuHertz === 0 ? 'clock stopped' : formatHertz(cpuHertz);

export function formatSpeed({ speed }: RunStatus): string {
  if (speed === null) return 'paused';
  return `${speed >= 10 ? speed.toFixed(0) : speed.toFixed(2)}× real time`;
}

/** Such as `64 MHz`, `32.768 kHz` or `440 Hz`. */
export function formatHertz(hertz: number): string {
  const [scale, unit] = hertz >= 1e6 ? [1e6, 'MHz'] : hertz >= 1e3 ? [1e3, 'kHz'] : [1, 'Hz'];
  return `${Number((hertz / scale).toPrecision(5))} ${unit}`;
}

const TIME_UNITS = [
  [1, 's'],
  [1e-3, 'ms'],
  [1e-6, 'µs'],
  [1e-9, 'ns'],
] as const;

/** To a precision, in the unit that suits `size`. */
export function formatDuration(seconds: number, precision: number, size = seconds): string {
  const [scale, unit] = TIME_UNITS.find(([least]) => size >= least) ?? TIME_UNITS[3];
  const decimals = Math.max(0, Math.min(9, Math.ceil(-Math.log10(precision / scale) - 1e-9)));
  return `${(seconds / scale).toFixed(decimals)} ${unit}`;
}

export const formatCount = (count: number, thing: string): string =>
  `${count.toLocaleString('en')} ${thing}${count === 1 ? '' : 's'}`;

export const formatBrightness = (share: number): string =>
  share === 0 ? 'off' : share === 1 ? 'on' : `${Math.round(100 * share)}%`;

/** As short as it can be, such as `250 ms` or `1.5 s`. */
export function formatSeconds(seconds: number): string {
  const [scale, unit] = TIME_UNITS.find(([least]) => seconds >= least) ?? TIME_UNITS[0];
  return `${Number((seconds / scale).toPrecision(7))} ${unit}`;
}
