import { basename } from 'node:path';
import * as vscode from 'vscode';
import { SCENARIO_FILE, lineIn, type ScenarioId, type ScenarioListing } from '../../messages/scenarios';
import { listFiles } from '../list-files';
import { WorkerThread } from '../worker-thread';

const isScenarioFile = ({ scheme, path }: vscode.Uri): boolean =>
  scheme === 'file' && SCENARIO_FILE.test(path) && !path.includes('/node_modules/');

export const rangeOf = (line: number): vscode.Range => new vscode.Range(line - 1, 0, line - 1, Number.MAX_SAFE_INTEGER);

/** An item that has a parent is a scenario, and that is its file. */
export const idOf = (item: vscode.TestItem): ScenarioId => ({ file: item.parent?.id ?? item.id, name: item.id });

/** Keeps the Testing view, and the Problems view, in line with the workspace's scenario files. */
export class Discovery implements vscode.Disposable {
  /** Settles once every change so far shows. */
  settled: Promise<void> = Promise.resolve();
  private readonly shown = new Set<string>();
  private readonly changed = new Set<string>();
  private readonly problems = vscode.languages.createDiagnosticCollection('mb91460 scenarios');
  private readonly watcher = vscode.workspace.createFileSystemWatcher('**/*.[yY]*[lL]');
  private readonly subscriptions = vscode.Disposable.from(
    this.problems,
    this.watcher,
    this.watcher.onDidCreate((uri) => this.read([uri])),
    this.watcher.onDidChange((uri) => this.read([uri])),
    this.watcher.onDidDelete((uri) => this.forget(uri)),
    vscode.workspace.onDidSaveTextDocument(({ uri }) => this.read([uri])),
    vscode.workspace.onDidOpenTextDocument(({ uri }) => this.read([uri])),
    vscode.workspace.onDidChangeWorkspaceFolders(() => this.readAll()),
  );

  constructor(
    private readonly controller: () => vscode.TestController,
    private readonly workerPath: string,
  ) {}

  async readAll(): Promise<void> {
    const inFolders = await Promise.all((vscode.workspace.workspaceFolders ?? []).map(({ uri }) => listFiles(uri)));
    const files = [...inFolders.flat(), ...vscode.workspace.textDocuments.map(({ uri }) => uri)].filter(isScenarioFile);
    const present = new Set(files.map(({ fsPath }) => fsPath));
    for (const file of this.shown) if (!present.has(file)) this.forget(vscode.Uri.file(file));
    this.read(files);
    await this.settled;
  }

  dispose(): void {
    this.subscriptions.dispose();
  }

  /** Changes that come while some are being read are read together afterwards. */
  private read(uris: readonly vscode.Uri[]): void {
    for (const { fsPath } of uris.filter(isScenarioFile)) this.changed.add(fsPath);
    this.settled = this.settled.then(async () => {
      const files = [...this.changed];
      this.changed.clear();
      if (files.length === 0) return;
      const show = (listings: ScenarioListing[]): void => listings.forEach((listing) => this.show(listing));
      const cause = await new WorkerThread(this.workerPath, { role: 'list', files }, show).ended;
      if (cause !== undefined) show(files.map((file) => ({ file, scenarios: [], problem: cause })));
    });
  }

  private forget(uri: vscode.Uri): void {
    if (this.shown.delete(uri.fsPath)) this.controller().items.delete(uri.fsPath);
    this.problems.delete(uri);
  }

  private show({ file, scenarios, problem }: ScenarioListing): void {
    const [controller, uri] = [this.controller(), vscode.Uri.file(file)];
    this.shown.add(file);
    const item = controller.items.get(file) ?? controller.createTestItem(file, basename(file), uri);
    const folder = vscode.workspace.asRelativePath(uri).slice(0, -item.label.length - 1);
    const message = problem?.replace(file, '').replace(/^:? /, '');
    Object.assign(item, { description: folder, error: message });
    controller.items.add(item);
    item.children.replace(
      scenarios.map(({ name, line }) => {
        const child = item.children.get(name) ?? controller.createTestItem(name, name.replaceAll('$(', '\\$('), uri);
        return Object.assign(child, { range: rangeOf(line) });
      }),
    );
    const range = rangeOf(lineIn(problem ?? '', file) ?? 1);
    this.problems.set(
      uri,
      message === undefined ? [] : [new vscode.Diagnostic(range, message.replace(/^line \d+: /, ''))],
    );
  }
}
