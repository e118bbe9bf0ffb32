import { InputError } from '../emulator/core/errors';

const SECONDS_IN: Partial<Record<string, number>> = {
  ns: 1e-9,
  us: 1e-6,
  µs: 1e-6,
  μs: 1e-6,
  ms: 1e-3,
  '': 1,
  s: 1,
  min: 60,
  h: 3600,
  d: 86400,
};

/** In seconds, from the likes of `2s`, `1.5 ms` or `10min`. */
export function parseDuration(text: string): number {
  const [, amount = '', unit = ''] = /^(\d+(?:\.\d*)?(?:e-?\d+)?|\.\d+)\s*(\D*)$/i.exec(text.trim()) ?? [];
  const seconds = parseFloat(amount) * (SECONDS_IN[unit.toLowerCase()] ?? NaN);
  if (!Number.isFinite(seconds))
    throw new InputError(`"${text.slice(0, 40)}" is not a duration. Write it like 2s, 250ms, 100us, 10min or 1h.`);
  return seconds;
}
