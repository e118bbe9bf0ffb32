// What the benchmarks measure with.
import { DebugClient } from '@vscode/debugadapter-testsupport';
import { execFileSync, spawn } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { projectRoot } from '../scripts/lib/shell.mjs';

export const RUNS = 3;
export const inProject = (path) => join(projectRoot, path);
export const CLUSTER = {
  program: inProject('examples/cluster/cluster.elf'),
  board: inProject('examples/cluster/cluster.board.json'),
};

export const show = (what, figure, unit) => console.log(`${what.padEnd(62)}${figure.toFixed(2).padStart(8)} ${unit}`);

export const scratch = mkdtempSync(join(tmpdir(), 'mb91460-bench-'));
process.on('exit', () => rmSync(scratch, { recursive: true }));

/** The fastest of a few runs of a whole process, in seconds, and what it printed. */
export function time(program, args) {
  const runs = Array.from({ length: RUNS }, () => {
    const start = performance.now();
    const output = execFileSync(program, args, { cwd: projectRoot, encoding: 'utf8', stdio: 'pipe' });
    return { seconds: (performance.now() - start) / 1000, lines: output.trim().split('\n') };
  });
  return runs.sort((a, b) => a.seconds - b.seconds)[0];
}

export function emulate(...args) {
  const { seconds, lines } = time(process.execPath, ['dist/cli.js', 'run', ...args, '--json']);
  return { seconds, printed: lines[0], ...JSON.parse(lines.at(-1)) };
}

/** Lets the benchmark ask a process what it has used. */
const REPORTER = `data:text/javascript,process.on('message', () => process.send({ ...process.cpuUsage(), rss: process.memoryUsage.rss() }))`;

/** A debug session with `mb91460 dap`, in a process of its own. */
export class Session extends DebugClient {
  /** In virtual seconds, as the board last showed it. */
  now = 0;
  polls = [];

  constructor() {
    super('', '', 'mb91460');
    const stdio = ['pipe', 'pipe', 'inherit', 'ipc'];
    this.process = spawn(process.execPath, ['--import', REPORTER, inProject('dist/cli.js'), 'dap'], { stdio });
    this.connect(this.process.stdout, this.process.stdin);
    this.on('mb91460/board', ({ body }) => (this.now = body.status.time));
  }

  async ask(command, args) {
    return (await this.send(command, { threadId: 1, ...args })).body;
  }

  /** Does something, and gives the seconds until the stop that follows. */
  async until(action) {
    const start = performance.now();
    await Promise.all([new Promise((resolve) => this.once('stopped', resolve)), action()]);
    return (performance.now() - start) / 1000;
  }

  /** Runs to `main`, or to another function. */
  launchTo(name, configuration) {
    return this.until(async () => {
      await this.send('initialize', { adapterID: 'mb91460', pathFormat: 'path' });
      await this.send('launch', { speed: 'max', ...configuration });
      await this.ask('setFunctionBreakpoints', { breakpoints: [{ name }] });
      await this.send('configurationDone');
    });
  }

  /** Asks what the CAN panel and the logic analyser ask, as often as they do. */
  openPanels() {
    const queries = { 'mb91460/can': {}, 'mb91460/analyser': { span: 0.1, columns: 1000 } };
    this.polls = Object.entries(queries).map((query) => setInterval(() => this.ask(...query), 100));
  }

  /** Runs freely for at least so many virtual seconds. Gives the speed, and the share of a core that it took. */
  async runFor(seconds) {
    await this.ask('setFunctionBreakpoints', { breakpoints: [] });
    const [from, before, start] = [this.now, await this.usage(), performance.now()];
    await this.ask('continue');
    while (this.now < from + seconds) await new Promise((resolve) => this.once('mb91460/board', resolve));
    const pause = await this.until(() => this.ask('pause'));
    const [real, after] = [(performance.now() - start) / 1000, await this.usage()];
    const used = (after.user + after.system - before.user - before.system) / 1e6;
    return { speed: (this.now - from) / real, share: used / real, pause, megabytes: after.rss / 2 ** 20 };
  }

  usage() {
    this.process.send('');
    return new Promise((resolve) => this.process.once('message', resolve));
  }

  end() {
    this.polls.forEach(clearInterval);
    this.process.kill();
  }
}
