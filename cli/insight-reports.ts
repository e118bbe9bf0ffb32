import { formatAddress } from '../emulator/core/format';
import { writeCpuProfile } from '../insight/cpuprofile';
import type { Insight, InsightChoice } from '../insight/insight';
import { sharesOf, writeLcov } from '../insight/lcov';
import type { StackMark } from '../insight/stack-marks';
import { saveFile } from '../launch/files';
import { printable } from '../messages/escaping';

export const INSIGHT_OPTIONS = {
  coverage: { type: 'string' },
  profile: { type: 'string' },
  stack: { type: 'boolean' },
} as const;

export const INSIGHT_USAGE = `  --coverage FILE     write line and branch coverage as LCOV
  --profile FILE      write the cycles of each function and interrupt as a .cpuprofile
  --stack             say how much of each stack was used`;

interface Values {
  readonly coverage?: string;
  readonly profile?: string;
  readonly stack?: boolean;
}

export const insightChoice = ({ coverage, profile, stack }: Values): InsightChoice => ({
  coverage: coverage !== undefined,
  profile: profile !== undefined,
  stack,
});

/** Writes the files that were asked for, and tells the rest. */
export function reportInsight(
  { coverage, profile, stacks }: Insight,
  values: Values,
  tell: (line: string) => void,
): void {
  if (values.stack)
    for (const line of stacks.length > 0 ? stacks.map(describeStack) : ['No stack was used.']) tell(printable(line));
  if (values.profile !== undefined) saveFile(values.profile, writeCpuProfile(profile));
  if (values.coverage === undefined) return;
  saveFile(values.coverage, writeLcov(coverage));
  const shares = Object.entries(sharesOf(coverage)).map(([what, [reached, all]]) => `${reached} of ${all} ${what}`);
  tell(
    coverage.length > 0
      ? `Covered: ${shares.join(', ')}.`
      : 'There is no coverage without source lines. Run an ELF or .abs file that has debug information.',
  );
}

const describeStack = ({ name, top, used, size, deepestIn }: StackMark): string =>
  `Stack: ${used}${size === undefined ? '' : ` of ${size}`} bytes used below ${formatAddress(top)} (${name}), at the deepest by ${deepestIn}.`;
