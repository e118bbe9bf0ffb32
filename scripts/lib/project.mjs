import { createHash } from 'node:crypto';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { projectRoot, run } from './shell.mjs';

export const vsixPath = join(projectRoot, 'mb91460.vsix');

export const runNode = (file, ...args) => run(process.execPath, [file, ...args], { cwd: projectRoot });

/** Installs the npm packages, unless those of this very lock file are there already. */
function installDependencies() {
  const stamp = join(projectRoot, 'node_modules', '.installed-lock');
  const digest = createHash('sha256')
    .update(readFileSync(join(projectRoot, 'package-lock.json')))
    .digest('hex');
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === digest) return;
  // No package here needs its install script.
  run('npm', ['ci', '--include=dev', '--ignore-scripts', '--no-audit', '--no-fund'], { cwd: projectRoot });
  writeFileSync(stamp, digest);
}

export function build() {
  installDependencies();
  runNode('scripts/build.mjs');
}

export function packageExtension() {
  build();
  const options = ['--no-dependencies', '--allow-missing-repository', '--skip-license', '--no-rewrite-relative-links'];
  runNode('node_modules/@vscode/vsce/vsce', 'package', ...options, '--out', vsixPath);
}
