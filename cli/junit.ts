import { escapeXml } from '../messages/escaping';
import { describeFailure, summariseFailure, type ScenarioResult } from '../messages/scenarios';

type Attributes = Record<string, string | number>;

const attributesOf = (attributes: Attributes): string =>
  Object.entries(attributes)
    .map(([name, value]) => ` ${name}="${escapeXml(String(value))}"`)
    .join('');

const leaf = (tag: string, attributes: Attributes, text: string): string =>
  `<${tag}${attributesOf(attributes)}>${escapeXml(text)}</${tag}>`;

const parent = (tag: string, attributes: Attributes, children: readonly string[]): string[] => [
  `<${tag}${attributesOf(attributes)}>`,
  ...children.map((child) => `  ${child}`),
  `</${tag}>`,
];

const totalsOf = (results: readonly ScenarioResult[]): Attributes => ({
  tests: results.length,
  failures: results.filter(({ status }) => status === 'failed').length,
  errors: results.filter(({ status }) => status === 'error').length,
  time: results.reduce((sum, { hostTime }) => sum + hostTime, 0).toFixed(3),
});

function testCase(result: ScenarioResult): string[] {
  const { file, name, hostTime, log } = result;
  const children = log.length > 0 ? [leaf('system-out', {}, log.join('\n'))] : [];
  if (result.status === 'error')
    children.unshift(leaf('error', { message: result.message.split('\n')[0] }, result.message));
  if (result.status === 'failed') {
    const { failure, snapshot } = result;
    const lines = [
      `${file}:${failure.line}`,
      ...describeFailure(failure, result.virtualTime),
      ...(snapshot ? [`snapshot  ${snapshot}`] : []),
    ];
    children.unshift(leaf('failure', { message: summariseFailure(failure) }, lines.join('\n')));
  }
  return parent('testcase', { name, classname: file, time: hostTime.toFixed(3) }, children);
}

/** A suite for each file. Times are the host's. */
export function writeJunit(results: readonly ScenarioResult[]): string {
  const suites = [...new Set(results.map(({ file }) => file))].flatMap((name) => {
    const own = results.filter(({ file }) => file === name);
    return parent('testsuite', { name, ...totalsOf(own) }, own.flatMap(testCase));
  });
  return ['<?xml version="1.0" encoding="UTF-8"?>', ...parent('testsuites', totalsOf(results), suites), ''].join('\n');
}
