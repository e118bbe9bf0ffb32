import * as vscode from 'vscode';
import { DEBUG_TYPE } from '../../messages/protocol';
import type { ScenarioId } from '../../messages/scenarios';
import { describeCrash, type SuiteEvent } from '../../messages/workers';
import { startDebugging } from '../start-debugging';
import { WorkerThread } from '../worker-thread';
import { addCoverage, loadDetailedCoverage } from './coverage';
import { debugScenario } from './debug-scenario';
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
      startDebugging(test.uri, `${test.id}, as it failed`, { snapshot: snapshotOf(test) }),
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
