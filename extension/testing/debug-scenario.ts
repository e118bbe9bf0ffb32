import * as vscode from 'vscode';
import { DEBUG_TYPE, type CustomEvents } from '../../messages/protocol';
import { startDebugging } from '../start-debugging';
import { idOf } from './discovery';
import { showResult } from './results';

/** Says, once its session is over, whether the scenario has come to its end. */
export async function debugScenario(
  run: vscode.TestRun,
  item: vscode.TestItem,
  token: vscode.CancellationToken,
): Promise<boolean> {
  const scenario = `${idOf(item).file}:${(item.range?.start.line ?? 0) + 1}`;
  const isOurs = ({ type, configuration }: vscode.DebugSession): boolean =>
    type === DEBUG_TYPE && configuration.scenario === scenario;
  const subscriptions: vscode.Disposable[] = [];
  const progress = { hasEnded: false };
  const over = new Promise<void>((settle) =>
    subscriptions.push(
      vscode.debug.onDidReceiveDebugSessionCustomEvent(({ session, event, body }) => {
        if (!isOurs(session) || event !== 'mb91460/verdict') return;
        progress.hasEnded = true;
        showResult(run, item, body as CustomEvents['mb91460/verdict']);
      }),
      vscode.debug.onDidStartDebugSession((session) => {
        if (isOurs(session))
          subscriptions.push(token.onCancellationRequested(() => vscode.debug.stopDebugging(session)));
      }),
      vscode.debug.onDidTerminateDebugSession((session) => isOurs(session) && settle()),
    ),
  );
  run.started(item);
  if (await startDebugging(item.uri, item.id, { scenario }, { testRun: run })) await over;
  vscode.Disposable.from(...subscriptions).dispose();
  if (!progress.hasEnded) run.skipped(item);
  return progress.hasEnded;
}
