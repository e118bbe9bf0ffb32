import type { FileCoverage } from '../messages/coverage';

type Share = readonly [reached: number, all: number];

const shareOf = (counts: readonly number[]): Share => [counts.filter((count) => count > 0).length, counts.length];

/** Each branch counts twice: taken, and not. */
export function sharesOf(files: readonly FileCoverage[]): Record<'lines' | 'branches' | 'functions', Share> {
  return {
    lines: shareOf(files.flatMap(({ lines }) => lines.map(({ count }) => count))),
    branches: shareOf(files.flatMap(({ branches }) => branches.flatMap(({ taken, notTaken }) => [taken, notTaken]))),
    functions: shareOf(files.flatMap(({ functions }) => functions.map(({ count }) => count))),
  };
}

/** A name from an image must not be able to begin a record of its own. */
const oneLine = (text: string): string => text.replace(/\p{Cc}/gu, '?');

export function writeLcov(files: readonly FileCoverage[]): string {
  const records = files.flatMap((file) => {
    const shares = sharesOf([file]);
    const totals = (prefix: string, [reached, all]: Share): string[] => [`${prefix}F:${all}`, `${prefix}H:${reached}`];
    return [
      'TN:',
      `SF:${oneLine(file.path)}`,
      ...file.functions.map(({ line, name }) => `FN:${line},${oneLine(name)}`),
      ...file.functions.map(({ count, name }) => `FNDA:${count},${oneLine(name)}`),
      ...totals('FN', shares.functions),
      ...file.branches.flatMap(({ line, index, taken, notTaken }) =>
        [taken, notTaken].map((count, way) => `BRDA:${line},${index},${way},${taken + notTaken > 0 ? count : '-'}`),
      ),
      ...totals('BR', shares.branches),
      ...file.lines.map(({ line, count }) => `DA:${line},${count}`),
      ...totals('L', shares.lines),
      'end_of_record',
    ];
  });
  return records.map((record) => `${record}\n`).join('');
}
