import * as vscode from 'vscode';

const MOST_FOLDERS = 2000;
const SKIPPED_FOLDERS = /^(\.|node_modules$)/;

/** Nearer files first. VS Code's own search is not used, because it can stall just after a window has opened. */
export async function listFiles(root: vscode.Uri): Promise<vscode.Uri[]> {
  const files: vscode.Uri[] = [];
  const folders = [root];
  for (const folder of folders) {
    for (const [name, type] of await vscode.workspace.fs.readDirectory(folder).then(undefined, () => [])) {
      const entry = vscode.Uri.joinPath(folder, name);
      if (type & vscode.FileType.File) files.push(entry);
      else if (type === vscode.FileType.Directory && !SKIPPED_FOLDERS.test(name) && folders.length < MOST_FOLDERS)
        folders.push(entry);
    }
  }
  return files;
}
