import { spawnSync } from 'node:child_process';
import { inProject } from './paths';

export const CLI = inProject('dist/cli.js');

export const mb91460 = (args, input = '', cwd = undefined) =>
  spawnSync(process.execPath, [CLI, ...args], { input, cwd, encoding: 'utf8', timeout: 50_000 });
