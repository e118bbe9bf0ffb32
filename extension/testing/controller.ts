import * as vscode from 'vscode';
import { DEBUG_TYPE, type CustomEvents } from '../../messages/protocol';
import type { ScenarioId } from '../../messages/scenarios';
import { describeCrash, type SuiteEvent } from '../../messages/workers';
import { WorkerThread } from '../worker-thread';
import { addCoverage, loadDetailedCoverage } from './coverage';
import { Discovery, idOf } from './discovery';
import { showResult, snapshotOf } from './results';

const { Run, Debug, Coverage } = vscode.TestRunProfileKind;

const folderOf = (item?: vscode.TestItem): vscode.WorkspaceFolder | undefined =>
  item?.uri && vscode.workspace.getWorkspaceFolder(item.uri);

/** Puts scenarios into the Testing view, where they can be run, debugged, and run with coverage. */
export class Testing implements vscode.Disposable {
  /** It brings the Testing view with it, so a workspace without scenarios goes without. */
  private made?: vscode.TestController;
  private readonly discovery = new Discovery(() => this.controller, this.workerPath);
  private readonly command = vscode.commands.registerCommand(
    'mb91460.debugFailure',
    ({ test }: { test: vscode.TestItem }) =>
      vscode.debug.startDebugging(folderOf(test), launchOf(`${test.id}, as it failed`, { snapshot: snapshotOf(test) })),
  );

  constructor(
    private readonly workerPath: string,
    /** Where failures leave their snapshots. */
    private readonly resultsFolder: string,
  ) {
    void this.discovery.readAll();
  }

  dispose(): void {
    vscode.Disposable.from(this.command, this.discovery).dispose();
    this.made?.dispose();
  }

  private get controller(): vscode.TestController {
    if (this.made) return this.made;
    const controller = (this.made = vscode.tests.createTestController(DEBUG_TYPE, 'MB91460 scenarios'));
    const handler = (request: vscode.TestRunRequest, token: vscode.CancellationToken): Promise<void> =>
      this.run(request, token);
    controller.createRunProfile('Run', Run, handler, true);
    controller.createRunProfile('Debug', Debug, handler, true);
    controller.createRunProfile('Coverage', Coverage, handler, true).loadDetailedCoverage = loadDetailedCoverage;
    controller.refreshHandler = (): Promise<void> => this.discovery.readAll();
    return controller;
  }

  private async run(request: vscode.TestRunRequest, token: vscode.CancellationToken): Promise<void> {
    if (!vscode.workspace.isTrusted)
      return void vscode.window.showWarningMessage('Scenarios run only in a trusted workspace.');
    await this.discovery.settled;
    const run = this.controller.createTestRun(request);
    const chosen = request.include ?? [...this.controller.items].map(([, item]) => item);
    const isWanted = (item?: vscode.TestItem): boolean => !item || !request.exclude?.includes(item);
    for (const file of chosen.filter((item) => item.error !== undefined && isWanted(item)))
      run.errored(file, new vscode.TestMessage(file.error ?? ''));
    const items = chosen
      .flatMap((item) => (item.parent ? [item] : [...item.children].map(([, child]) => child)))
      .filter((item) => isWanted(item) && isWanted(item.parent));
    for (const item of items) run.enqueued(item);
    try {
      if (request.profile?.kind !== Debug) await this.runAll(run, items, request.profile?.kind === Coverage, token);
      else
        for (const item of items) if (token.isCancellationRequested || !(await debugScenario(run, item, token))) break;
    } finally {
      run.end();
    }
  }

  private async runAll(
    run: vscode.TestRun,
    items: readonly vscode.TestItem[],
    coverage: boolean,
    token: vscode.CancellationToken,
  ): Promise<void> {
    const keyOf = ({ file, name }: ScenarioId): string => `${file}\n${name}`;
    const waiting = new Map(items.map((item) => [keyOf(idOf(item)), item]));
    const { workerPath, resultsFolder } = this;
    const job = {
      role: 'suite',
      scenarios: items.map(idOf),
      cwd: folderOf(items.at(0))?.uri.fsPath,
      resultsFolder,
      coverage,
    } as const;
    const thread = new WorkerThread<SuiteEvent>(workerPath, job, (event) => {
      if (event.kind === 'coverage') return addCoverage(run, event.files);
      const item = waiting.get(keyOf(event.kind === 'started' ? event.id : event.result));
      if (!item) return;
      if (event.kind === 'started') return run.started(item);
      waiting.delete(keyOf(event.result));
      showResult(run, item, event.result);
    });
    const cancellation = token.onCancellationRequested(() => thread.end());
    const cause = await thread.ended;
    cancellation.dispose();
    if (cause !== undefined)
      for (const item of waiting.values()) run.errored(item, new vscode.TestMessage(describeCrash(cause)));
  }
}

/** VS Code runs what `${command:…}` names anywhere in a configuration, so a scenario's name is kept from looking like that. */
const launchOf = (name: string, attributes: object): vscode.DebugConfiguration => ({
  type: DEBUG_TYPE,
  request: 'launch',
  name: name.replaceAll('${', '$ {'),
  ...attributes,
});

/** Says, once its session is over, whether the scenario has come to its end. */
async function debugScenario(
  run: vscode.TestRun,
  item: vscode.TestItem,
  token: vscode.CancellationToken,
): Promise<boolean> {
  const configuration = launchOf(item.id, { scenario: `${idOf(item).file}:${(item.range?.start.line ?? 0) + 1}` });
  const isOurs = ({ type, configuration: other }: vscode.DebugSession): boolean =>
    type === DEBUG_TYPE && other.scenario === configuration.scenario;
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
  if (await vscode.debug.startDebugging(folderOf(item), configuration, { testRun: run })) await over;
  vscode.Disposable.from(...subscriptions).dispose();
  if (!progress.hasEnded) run.skipped(item);
  return progress.hasEnded;
}
