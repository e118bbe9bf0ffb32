// Installs the package as a user would, outside the checkout.
import { unzipSync } from 'fflate';
import { execFileSync } from 'node:child_process';
import { cpSync, readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, it } from 'vitest';
import { vsixPath } from '../../scripts/lib/project.mjs';
import { inProject, scratch } from '../support/paths';

/** npm passes its settings on to what it starts, and a user's shell has none of them. */
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^npm_(package|lifecycle|config_local)|^INIT_CWD$/.test(name)),
);
const run = (cwd, command, ...args) =>
  execFileSync(command, args, { cwd, env, encoding: 'utf8', input: '', stdio: 'pipe' });

const BY_LIBRARY = `
import { readFileSync } from 'node:fs';
import { createMachine, readImage } from 'mb91460';
const machine = createMachine({ device: 'MB91V460' });
machine.load(readImage(readFileSync('node_modules/mb91460/examples/cluster/cluster.elf')));
machine.serial(4).onData((byte: number) => console.log(byte));
machine.can(0).send({ id: 0x100, data: [0xe0, 0x2e, 0, 0, 0] });
machine.runFor(1.1);`;

/** The files as they are now, with nothing built or installed, as a repository of their own. */
function cleanClone() {
  const folder = scratch()('mb91460');
  const isKept = (path) => !/^(\.git|node_modules|dist|test-results|.*\.vsix)$/.test(basename(path));
  cpSync(inProject(''), folder, { recursive: true, filter: isKept });
  run(folder, 'git', 'init', '--quiet');
  run(folder, 'git', 'add', '.');
  run(
    folder,
    'git',
    '-c',
    'user.name=Test',
    '-c',
    'user.email=test@example.invalid',
    '-c',
    'commit.gpgsign=false',
    'commit',
    '--quiet',
    '-m',
    'All',
  );
  return folder;
}

it.each([
  [
    'npm pack',
    (into) =>
      `./${run(inProject(''), 'npm', 'pack', '--silent', '--pack-destination', into).trim().split('\n').at(-1)}`,
  ],
  ['a git URL', () => `git+${pathToFileURL(cleanClone()).href}`],
])('from %s, runs the example by the command and by the library', (_, sourceOf) => {
  const at = scratch({
    'package.json': '{ "type": "module" }',
    'use.mjs': BY_LIBRARY.replace(': number', ''),
    'use.ts': BY_LIBRARY,
  });
  run(at(), 'npm', 'install', '--no-audit', '--no-fund', sourceOf(at()));
  const mb91460 = (...args) => run(at(), 'npx', '--no', 'mb91460', ...args);
  const example = 'node_modules/mb91460/examples/cluster';

  expect(
    mb91460(
      'run',
      `${example}/cluster.elf`,
      '--board',
      `${example}/cluster.board.json`,
      '--for',
      '1.1s',
      '--serial',
      '4',
    ),
  ).toContain('speed 120 km/h');
  expect(mb91460('test', example)).toContain('9 passed.');
  expect(String.fromCharCode(...run(at(), 'node', 'use.mjs').split('\n'))).toContain('speed 120 km/h');
  const types = [
    '--strict',
    '--noEmit',
    '--module',
    'nodenext',
    '--types',
    'node',
    '--typeRoots',
    inProject('node_modules/@types'),
  ];
  expect(run(at(), 'node', inProject('node_modules/typescript/bin/tsc'), ...types, 'use.ts')).toBe('');
  expect(run(at(), 'npm', 'ls', '--all', '--parseable').trim().split('\n')).toHaveLength(2);
});

it('makes a .vsix of under 1 MB, with no native code', () => {
  const packed = readFileSync(vsixPath);
  // The example's images are ELF files too, but for the FR, which is machine 0x54.
  const isNative = (bytes) =>
    /^(7f454c46|4d5a|cffaedfe|cafebabe)/.test(Buffer.from(bytes.subarray(0, 7)).toString('hex')) && bytes[19] !== 0x54;
  const native = Object.entries(unzipSync(packed)).filter(([name, bytes]) => name.endsWith('.node') || isNative(bytes));
  expect([packed.length < 2 ** 20, native.map(([name]) => name)]).toEqual([true, []]);
});
