// Bundles the library, the command, the extension with its worker, and the panels into dist/.
import { build } from 'esbuild';
import { chmodSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { projectRoot, run, script } from './lib/shell.mjs';

const dist = join(projectRoot, 'dist');
const common = { absWorkingDir: projectRoot, bundle: true, target: 'es2022', logLevel: 'warning' };
// yaml's build for Node is CommonJS, which cannot be trimmed to what is used.
const alias = { yaml: './node_modules/yaml/browser/index.js' };
const forNode = { ...common, platform: 'node', mainFields: ['module', 'main'], alias };

// The debug adapter's library is CommonJS, and asks for Node's modules with `require`.
const COMMAND_BANNER = `#!/usr/bin/env node
import { createRequire } from 'node:module';
const require = createRequire(import.meta.url);`;

async function writeBuiltFiles() {
  const { outputFiles } = await build({
    ...forNode,
    entryPoints: ['cli/built-files.ts'],
    format: 'esm',
    write: false,
  });
  const { builtFiles } = await import(
    `data:text/javascript;base64,${Buffer.from(outputFiles[0].text).toString('base64')}`
  );
  for (const [name, text] of Object.entries(builtFiles())) writeFileSync(join(dist, name), text);
}

await script(async () => {
  rmSync(dist, { recursive: true, force: true });
  mkdirSync(dist);
  await Promise.all([
    build({ ...common, entryPoints: ['library/index.ts'], outfile: 'dist/index.js', format: 'esm' }),
    build({
      ...forNode,
      entryPoints: ['cli/main.ts'],
      outfile: 'dist/cli.js',
      format: 'esm',
      banner: { js: COMMAND_BANNER },
    }),
    build({ ...forNode, entryPoints: ['cli/worker.ts'], outfile: 'dist/worker.cjs' }),
    build({ ...forNode, entryPoints: ['extension/activate.ts'], outfile: 'dist/extension.cjs', external: ['vscode'] }),
    ...['board', 'can', 'analyser', 'live'].flatMap((page) => [
      build({ ...common, entryPoints: [`webview/${page}/main.ts`], outfile: `dist/${page}.js`, minify: true }),
      build({ ...common, entryPoints: [`webview/styles/${page}.css`], outfile: `dist/${page}.css` }),
    ]),
    writeBuiltFiles(),
  ]);
  chmodSync(join(dist, 'cli.js'), 0o755);
  run(process.execPath, ['node_modules/typescript/bin/tsc', '-p', 'library'], { cwd: projectRoot });
});
