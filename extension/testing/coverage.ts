import { existsSync } from 'node:fs';
import { isAbsolute } from 'node:path';
import * as vscode from 'vscode';
import type { FileCoverage } from '../../messages/coverage';

const details = new WeakMap<vscode.FileCoverage, vscode.FileCoverageDetail[]>();

export const loadDetailedCoverage = (
  _: vscode.TestRun,
  file: vscode.FileCoverage,
): Promise<vscode.FileCoverageDetail[]> => Promise.resolve(details.get(file) ?? []);

/** A source that was not found here has kept the path that the image gives it, and is left out. */
export function addCoverage(run: vscode.TestRun, files: readonly FileCoverage[]): void {
  for (const file of files.filter(({ path }) => isAbsolute(path) && existsSync(path))) {
    const own = detailsOf(file);
    const summary = vscode.FileCoverage.fromDetails(vscode.Uri.file(file.path), own);
    details.set(summary, own);
    run.addCoverage(summary);
  }
}

function detailsOf({ lines, branches, functions }: FileCoverage): vscode.FileCoverageDetail[] {
  const at = (line: number): vscode.Position => new vscode.Position(line - 1, 0);
  const ways = new Map<number, vscode.BranchCoverage[]>();
  for (const { line, taken, notTaken } of branches) {
    const both = [
      new vscode.BranchCoverage(taken, undefined, 'taken'),
      new vscode.BranchCoverage(notTaken, undefined, 'not taken'),
    ];
    ways.set(line, [...(ways.get(line) ?? []), ...both]);
  }
  return [
    ...lines.map(({ line, count }) => new vscode.StatementCoverage(count, at(line), ways.get(line))),
    ...functions.map(({ name, line, count }) => new vscode.DeclarationCoverage(name, count, at(line))),
  ];
}
