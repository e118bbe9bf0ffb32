import { basename } from 'node:path';
import * as vscode from 'vscode';
import { DEBUG_TYPE } from '../messages/protocol';

/** VS Code runs what `${command:…}` names anywhere in a configuration, so a name is kept from looking like that. */
export function startDebugging(
  file: vscode.Uri | undefined,
  name: string,
  attributes: object,
  options?: vscode.DebugSessionOptions,
): Thenable<boolean> {
  const configuration = { type: DEBUG_TYPE, request: 'launch', name: name.replaceAll('${', '$ {'), ...attributes };
  return vscode.debug.startDebugging(file && vscode.workspace.getWorkspaceFolder(file), configuration, options);
}

/** A snapshot file names its own image and board. Without one, the user chooses. */
export async function debugSnapshot(given?: vscode.Uri): Promise<void> {
  const dialog = { title: 'Debug a snapshot', filters: { Snapshot: ['json'] } };
  const file = given ?? (await vscode.window.showOpenDialog(dialog))?.at(0);
  if (file) await startDebugging(file, basename(file.fsPath), { snapshot: file.fsPath });
}
