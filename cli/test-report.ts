// What `mb91460 test` prints.
import { printable } from '../messages/escaping';
import { describeFailure, type ScenarioResult } from '../messages/scenarios';
import { formatCount, formatSeconds } from '../messages/units';

const LOG_LINES = 10;
const WORDS = { passed: 'pass ', failed: 'FAIL ', error: 'ERROR' };

/** One line for a scenario that has passed, and the reasons for one that has not. */
export function describeResult(result: ScenarioResult, done: number, total: number): string {
  const { file, name, status, virtualTime, log } = result;
  const progress = `[${String(done).padStart(String(total).length)}/${total}]`;
  const heading = `${progress} ${WORDS[status]} ${file}: ${name}`;
  const withLines = (first: string, lines: readonly string[]): string =>
    [first, ...lines.map((line) => `    ${line}`)].map(printable).join('\n');
  // Firmware that has run into erased flash can still meet its expectations.
  if (result.status === 'passed')
    return withLines(
      `${heading} (${formatSeconds(virtualTime)})`,
      log.filter((line) => line.startsWith('error: ')).slice(0, LOG_LINES),
    );

  const details =
    result.status === 'error'
      ? result.message.split('\n')
      : [
          `step      ${file}:${result.failure.line}`,
          ...describeFailure(result.failure, virtualTime),
          ...(result.snapshot === undefined ? [] : [`snapshot  ${result.snapshot}`]),
        ];
  const tail = [...(log.length > LOG_LINES ? ['…'] : []), ...log.slice(-LOG_LINES)];
  return withLines(heading, [...details, ...tail]);
}

export function describeTotals(results: readonly ScenarioResult[], hostTime: number): string {
  const count = (wanted: ScenarioResult['status']): number => results.filter(({ status }) => status === wanted).length;
  const counts = [
    `${count('passed')} passed`,
    ...(count('failed') > 0 ? [`${count('failed')} failed`] : []),
    ...(count('error') > 0 ? [formatCount(count('error'), 'error')] : []),
  ];
  const virtualTime = results.reduce((sum, result) => sum + result.virtualTime, 0);
  return `${counts.join(', ')}. ${virtualTime.toFixed(1)} s of virtual time took ${hostTime.toFixed(1)} s.`;
}
