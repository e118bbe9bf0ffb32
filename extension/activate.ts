import * as vscode from 'vscode';
import { DEBUG_TYPE } from '../messages/protocol';
import { ConfigurationProvider } from './configuration';
import { registerInfoTree } from './info-trees';
import { registerLanguage } from './language/providers';
import { newProject } from './new-project';
import { perform } from './panels/actions';
import { BoardPanel } from './panels/board-panel';
import { registerInstrumentPanels } from './panels/instrument-panels';
import { registerPeripheralsView } from './peripherals/view';
import { showProblems } from './problems';
import { Runs } from './runs';
import { SerialTerminals } from './serial-terminals';
import { debugSnapshot } from './start-debugging';
import { showStatus } from './status-item';
import { Testing } from './testing/controller';
import { WorkerAdapter } from './worker-adapter';

export function activate({
  subscriptions,
  extensionUri,
  workspaceState,
  storageUri,
  globalStorageUri,
}: vscode.ExtensionContext): void {
  const runs = new Runs();
  const board = new BoardPanel(runs, extensionUri);
  const workerPath = vscode.Uri.joinPath(extensionUri, 'dist', 'worker.cjs').fsPath;
  subscriptions.push(
    runs,
    board,
    registerInstrumentPanels(runs, extensionUri),
    new SerialTerminals(runs),
    showStatus(runs),
    registerPeripheralsView(runs, workspaceState),
    registerInfoTree(runs, 'interrupts'),
    registerInfoTree(runs, 'clocks'),
    showProblems(runs),
    new Testing(workerPath, vscode.Uri.joinPath(storageUri ?? globalStorageUri, 'failures').fsPath),
    registerLanguage(runs, extensionUri),
    vscode.commands.registerCommand('mb91460.newProject', (label?: string) => newProject(extensionUri, label)),
    ...(['saveSnapshot', 'loadSnapshot'] as const).map((action) =>
      vscode.commands.registerCommand(`mb91460.${action}`, () => perform(action, runs.current, 0)),
    ),
    vscode.commands.registerCommand('mb91460.debugSnapshot', debugSnapshot),
    vscode.commands.registerCommand('mb91460.showBoard', () => board.show()),
    vscode.debug.registerDebugConfigurationProvider(DEBUG_TYPE, new ConfigurationProvider()),
    vscode.debug.registerDebugAdapterDescriptorFactory(DEBUG_TYPE, {
      createDebugAdapterDescriptor: () => new vscode.DebugAdapterInlineImplementation(new WorkerAdapter(workerPath)),
    }),
  );
}
