// Installs what is missing, builds, and runs the tests. Arguments go to vitest.
import { build, packageExtension, runNode } from './lib/project.mjs';
import { script } from './lib/shell.mjs';

await script(() => {
  const args = process.argv.slice(2);
  const project = /^--(editor|package)$/.test(args[0]) ? args.shift().slice(2) : 'unit';
  if (project === 'unit') build();
  else packageExtension();
  runNode('node_modules/vitest/vitest.mjs', 'run', '--project', project, ...args);
});
