import * as vscode from 'vscode';
import { DEBUG_TYPE } from '../messages/protocol';
import { chooseImage, findBoardBeside, findImages, hasSourceLines, isAssembly } from './find-image';

/** Fills in launch configurations, so that F5 needs no launch.json. */
export class ConfigurationProvider implements vscode.DebugConfigurationProvider {
  /** What a new launch.json begins with. */
  async provideDebugConfigurations(folder: vscode.WorkspaceFolder | undefined): Promise<vscode.DebugConfiguration[]> {
    const inWorkspace = (file: vscode.Uri): string =>
      `\${workspaceFolder}/${vscode.workspace.asRelativePath(file, false)}`;
    const image = (await findImages(folder)).at(0);
    const board = image && (await findBoardBeside(image));
    const program = image ? inWorkspace(image) : '${workspaceFolder}/firmware.elf';
    return [
      { type: DEBUG_TYPE, request: 'launch', name: 'MB91460', program, ...(board && { board: inWorkspace(board) }) },
    ];
  }

  /** Returning nothing cancels the launch. */
  async resolveDebugConfiguration(
    folder: vscode.WorkspaceFolder | undefined,
    configuration: Partial<vscode.DebugConfiguration>,
  ): Promise<vscode.DebugConfiguration | undefined> {
    const defaults = { type: DEBUG_TYPE, request: 'launch', name: 'MB91460', cwd: folder?.uri.fsPath };
    if (['program', 'scenario', 'snapshot'].some((name) => configuration[name] !== undefined))
      return { ...defaults, ...configuration };

    const active = vscode.window.activeTextEditor?.document.uri;
    const image = active?.scheme === 'file' && isAssembly(active) ? active : await chooseImage(folder);
    if (!image) return undefined;
    const found = {
      name: image.path.split('/').at(-1) ?? defaults.name,
      program: image.fsPath,
      board: (await findBoardBeside(image))?.fsPath,
      // Without source there has been nowhere to set a breakpoint yet.
      stopOnEntry: !hasSourceLines(image),
    };
    return { ...defaults, ...found, ...configuration };
  }
}
