// A real VS Code from npm: code-server holds the whole workbench, and serves it to a browser.
import { spawn } from 'node:child_process';
import { copyFileSync, existsSync, mkdirSync, readdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { cacheRoot, run } from './shell.mjs';

/** The oldest VS Code that the extension supports, and a recent one, which brings the Node that it needs. */
const RELEASES = {
  '1.100': { version: '4.100.3' },
  1.139: { version: '4.139.1', nodePackage: { [`node-${process.platform}-${process.arch}`]: '24.24.0' } },
};

const installationOf = ({ version }) => join(cacheRoot, `code-server-${version}`);

function install(release) {
  const { version, nodePackage } = release;
  const installation = installationOf(release);
  const stamp = join(installation, '.installed');
  if (existsSync(stamp)) return;
  console.log(`Installing code-server ${version} in ${installation}. This takes about a minute, once.`);
  rmSync(installation, { recursive: true, force: true });
  mkdirSync(installation, { recursive: true });
  // The versions that code-server asks for download or compile a binary. These carry theirs in the package.
  const dependencies = { 'code-server': version, '@vscode/ripgrep': '1.18.0', argon2: '0.44.0', ...nodePackage };
  const manifest = { private: true, dependencies, overrides: { argon2: '$argon2' } };
  writeFileSync(join(installation, 'package.json'), JSON.stringify(manifest));
  const vscode = join(installation, 'node_modules/code-server/lib/vscode');
  for (const cwd of [installation, vscode]) {
    run('npm', ['install', '--omit=dev', '--ignore-scripts', '--no-audit', '--no-fund', '--loglevel=error'], { cwd });
  }
  // An older npm follows code-server's own lock file, which knows nothing of the override.
  rmSync(join(installation, 'node_modules/code-server/node_modules/argon2'), { recursive: true, force: true });
  symlinkSync(join(vscode, 'node_modules'), join(vscode, 'node_modules.asar'), 'junction');

  const ripgrep = join(installation, `node_modules/@vscode/ripgrep-${process.platform}-${process.arch}/bin`);
  const wanted = join(vscode, 'node_modules/@vscode/ripgrep/bin');
  mkdirSync(wanted, { recursive: true });
  for (const file of readdirSync(ripgrep)) copyFileSync(join(ripgrep, file), join(wanted, file));
  writeFileSync(stamp, '');
}

/**
 * Starts code-server on a free port of 127.0.0.1 with one extension installed, and gives its address.
 * `profile` is a folder for its settings. Without a password, it lets anyone on this machine in.
 */
export async function startCodeServer({ profile, vsix, password, settings, vscode = '1.100', asksForTrust = false }) {
  const release = RELEASES[vscode];
  if (!release) throw new Error(`There is no VS Code ${vscode} here. Choose ${Object.keys(RELEASES).join(' or ')}.`);
  install(release);
  const modules = join(installationOf(release), 'node_modules');
  const entry = join(modules, 'code-server/out/node/entry.js');
  const node = release.nodePackage ? join(modules, Object.keys(release.nodePackage)[0], 'bin/node') : process.execPath;
  const [config, userData, extensions] = ['config.yaml', 'data', 'extensions'].map((name) => join(profile, name));
  rmSync(extensions, { recursive: true, force: true });
  mkdirSync(join(userData, 'User'), { recursive: true });
  writeFileSync(config, password ? `auth: password\npassword: "${password}"\n` : 'auth: none\n', { mode: 0o600 });
  const settingsFile = join(userData, 'User', 'settings.json');
  if (!existsSync(settingsFile)) writeFileSync(settingsFile, JSON.stringify(settings, null, 2));

  // These would override the config file and the address, or hand the request to a VS Code that is already running.
  const inherited = Object.entries(process.env).filter(
    ([name]) => !/^((HASHED_)?PASSWORD|PORT|CODE_SERVER_.*|VSCODE_.*)$/.test(name),
  );
  const env = { ...Object.fromEntries(inherited), EXTENSIONS_GALLERY: '{}' };
  const common = [entry, '--config', config, '--user-data-dir', userData, '--extensions-dir', extensions];
  common.push('--disable-telemetry', '--disable-update-check');
  // Quietly: it complains at length about its missing native logger.
  run(node, [...common, '--install-extension', vsix], { env, stdio: 'pipe' });

  const serving = [
    '--bind-addr',
    '127.0.0.1:0',
    ...(asksForTrust ? [] : ['--disable-workspace-trust']),
    '--disable-getting-started-override',
    '--disable-proxy',
  ];
  const server = spawn(node, [...common, ...serving], {
    env,
    detached: true,
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  // It starts processes of its own, so the whole group is ended.
  const stop = () => {
    if (server.exitCode === null && server.signalCode === null)
      process.kill(process.platform === 'win32' ? server.pid : -server.pid);
  };
  process.once('exit', stop);

  let log = '';
  const address = await new Promise((resolve, reject) => {
    const read = (chunk) => {
      log = (log + chunk).slice(-10_000);
      const found = /listening on (http:\/\/127\.0\.0\.1:\d+)/.exec(log);
      if (found) resolve(found[1]);
    };
    server.stdout.on('data', read);
    server.stderr.on('data', read);
    server.once('exit', () => reject(new Error(`code-server did not start:\n${log}`)));
  });
  return { address, stop };
}

/** The page that shows a folder, with a file of it open. */
export function workbenchUrl(address, folder, file) {
  const url = new URL(address);
  url.searchParams.set('folder', folder);
  if (file) url.searchParams.set('payload', JSON.stringify([['openFile', `vscode-remote://${url.host}${file}`]]));
  return url.href;
}
