import * as vscode from 'vscode';
import { listFiles } from './list-files';

/** Of several files with one name, the first here tells a debugger the most. */
const EXTENSIONS = ['elf', 'abs', 'mhx', 's19', 's28', 's37', 'srec', 'mot', 'hex', 'ihx', 'bin'];

const extensionOf = ({ path }: vscode.Uri): string => path.slice(path.lastIndexOf('.') + 1).toLowerCase();
const rank = (image: vscode.Uri): number => EXTENSIONS.indexOf(extensionOf(image));

export const isAssembly = (file: vscode.Uri): boolean => ['s', 'asm'].includes(extensionOf(file));
export const hasSourceLines = (image: vscode.Uri): boolean =>
  isAssembly(image) || ['elf', 'abs'].includes(extensionOf(image));

/** The firmware images in a folder, the likeliest first, and each program only once. Without any, its assembly sources. */
export async function findImages(folder: vscode.WorkspaceFolder | undefined): Promise<vscode.Uri[]> {
  if (!folder) return [];
  const all = await listFiles(folder.uri);
  const files = all.filter((file) => rank(file) >= 0);
  if (files.length === 0) return all.filter(isAssembly);
  const byStem = new Map<string, vscode.Uri>();
  for (const file of files.sort((a, b) => rank(a) - rank(b) || a.path.localeCompare(b.path))) {
    const stem = file.path.replace(/\.\w+$/, '');
    if (!byStem.has(stem)) byStem.set(stem, file);
  }
  return [...byStem.values()];
}

/** The folder's only image. If it has several or none, the user is asked. */
export async function chooseImage(folder: vscode.WorkspaceFolder | undefined): Promise<vscode.Uri | undefined> {
  const images = await findImages(folder);
  if (images.length === 1) return images[0];

  const title = 'Which firmware image should the MB91460 run?';
  if (images.length > 0) {
    const choices = images.map((image) => ({ label: vscode.workspace.asRelativePath(image, false), image }));
    const choice = await vscode.window.showQuickPick(
      [...choices, { label: '$(folder-opened) Another file…', image: undefined }],
      { title },
    );
    if (!choice || choice.image) return choice?.image;
  }
  const filters = { 'Firmware images': EXTENSIONS, 'All files': ['*'] };
  return (await vscode.window.showOpenDialog({ title, filters, defaultUri: folder?.uri, openLabel: 'Run' }))?.at(0);
}

/** The one board file in the image's folder, if there is just one. */
export async function findBoardBeside(image: vscode.Uri): Promise<vscode.Uri | undefined> {
  const folder = vscode.Uri.joinPath(image, '..');
  const boards = (await vscode.workspace.fs.readDirectory(folder)).filter(([name]) => /\.board\.json$/i.test(name));
  return boards.length === 1 ? vscode.Uri.joinPath(folder, boards[0][0]) : undefined;
}
