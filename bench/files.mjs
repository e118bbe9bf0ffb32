// How reading a file grows with its size. Each is read in a process of its own.
import { buildSync } from 'esbuild';
import { execFileSync } from 'node:child_process';
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { inProject, RUNS, scratch } from './measure.mjs';

export function files() {
  const outfile = join(scratch, 'read-file.cjs');
  const alias = { yaml: inProject('node_modules/yaml/browser/index.js') };
  buildSync({
    entryPoints: [inProject('bench/read-file.mjs')],
    outfile,
    bundle: true,
    platform: 'node',
    mainFields: ['module', 'main'],
    alias,
    logLevel: 'error',
  });
  const ask = (...args) =>
    JSON.parse(execFileSync(process.execPath, ['--expose-gc', outfile, ...args], { encoding: 'utf8' }));

  console.log('Format            usual size      time    memory   at ten times the size');
  for (const format of ask('list')) {
    const [usual, large] = [1, 10].map((scale) => {
      const path = join(scratch, 'input');
      ask('write', format, path, scale);
      const runs = Array.from({ length: RUNS }, () => ask('read', format, path));
      const least = (key) => Math.min(...runs.map((run) => run[key]));
      return {
        kilobytes: statSync(path).size / 1024,
        milliseconds: least('milliseconds'),
        megabytes: least('megabytes'),
      };
    });
    const figure = (key, unit) => `${usual[key].toFixed(0)} ${unit}`.padStart(10);
    const ratio = (key) => `${(large[key] / usual[key]).toFixed(1)} x`;
    console.log(
      `${format.padEnd(18)}${figure('kilobytes', 'KB')}${figure('milliseconds', 'ms')}${figure('megabytes', 'MB')}   ${ratio('milliseconds')} the time, ${ratio('megabytes')} the memory`,
    );
  }
}
