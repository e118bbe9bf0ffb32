import * as vscode from 'vscode';
import { printable } from '../../messages/escaping';
import { describeFailure, summariseFailure, type Verdict } from '../../messages/scenarios';
import { formatSeconds } from '../../messages/units';
import { rangeOf } from './discovery';

type Result = Verdict & { readonly virtualTime: number; readonly hostTime?: number; readonly log?: readonly string[] };

/** A command is handed a copy of a message, so its snapshot is known by the scenario. */
const snapshots = new WeakMap<vscode.TestItem, string>();
export const snapshotOf = (item: vscode.TestItem): string | undefined => snapshots.get(item);

export function showResult(run: vscode.TestRun, item: vscode.TestItem, result: Result): void {
  const { virtualTime, hostTime, log = [] } = result;
  const duration = hostTime === undefined ? undefined : 1000 * hostTime;
  const inFile = (line: number | undefined): vscode.Location | undefined =>
    item.uri && line !== undefined ? new vscode.Location(item.uri, rangeOf(line)) : undefined;
  const details =
    result.status === 'failed'
      ? describeFailure(result.failure, virtualTime)
      : result.status === 'error'
        ? result.message.split('\n')
        : [];
  const lines = [`${item.id}: ${result.status}`, ...[...details, ...log].map((line) => `  ${line}`)];
  run.appendOutput(lines.map((line) => `${printable(line)}\r\n`).join(''), undefined, item);

  if (result.status === 'passed') return run.passed(item, duration);
  if (result.status === 'error')
    return run.errored(
      item,
      Object.assign(new vscode.TestMessage(result.message), { location: inFile(result.line) }),
      duration,
    );

  const { failure, snapshot } = result;
  const { firmware, source } = failure;
  const message = new vscode.TestMessage(
    `${summariseFailure(failure)}\nAt ${formatSeconds(virtualTime)}, in ${firmware}.`,
  );
  message.location = inFile(failure.line);
  message.stackTrace = source && [
    new vscode.TestMessageStackFrame(firmware, vscode.Uri.file(source.path), rangeOf(source.line).start),
  ];
  if (snapshot !== undefined) {
    message.contextValue = 'mb91460.hasSnapshot';
    snapshots.set(item, snapshot);
  }
  run.failed(item, message, duration);
}
