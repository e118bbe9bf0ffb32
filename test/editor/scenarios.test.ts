import { cpSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, afterEach, beforeAll, describe, expect, it } from 'vitest';
import { mb91460 } from '../support/command';
import { inProject, lineOf } from '../support/paths';
import { startWorkbench } from './workbench';

const FUEL = `version: 1
program: cluster.elf
board: cluster.board.json

scenarios:
  - name: warns at a fifth of the tank
    steps:
      - expect lcd: 120 *
      - set: Tank
        to: 20%
      - expect lamp: Low fuel
        is: on
        within: 100ms
`;

let code, folder;
beforeAll(async () => {
  code = await startWorkbench({ asksForTrust: true });
  folder = join(code.scratch, 'cluster');
  cpSync(inProject('examples/cluster'), folder, { recursive: true });
  writeFileSync(join(folder, 'fuel.scenario.yaml'), FUEL);
});
afterEach(({ task }) => task.result?.state === 'fail' && code.screenshot(`failed ${task.name}`));
afterAll(() => code?.close());

const rowOf = (name) => code.page.locator('.test-explorer .monaco-list-row', { hasText: name });
const summary = async () => (await code.texts('.result-summary')).join();
async function act(name, action) {
  await rowOf(name).hover();
  await rowOf(name).getByRole('button', { name: action }).click();
}

describe('scenarios', () => {
  it('are listed in a workspace that is not trusted, and run only once it is', async () => {
    await code.open(folder, join(folder, 'fuel.scenario.yaml'));
    await code.page.locator('.testing-run-glyph').waitFor();
    await code.command('Testing: Focus on Test Explorer View');
    await rowOf('driving.scenario.yaml').click();
    await rowOf('warns of low fuel').waitFor();
    await code.command('Test: Run All Tests');
    await code.page.getByRole('button', { name: /^Trust.*Continue/ }).click();
    await expect.poll(summary, { timeout: 90_000 }).toContain('9/10');
  });

  it('show what a failed step expected, and open its moment in the debugger', async () => {
    await code.page.locator('.test-error-content-widget').click();
    const peek = code.page.locator('.test-output-peek');
    await expect
      .poll(async () => (await peek.innerText()).replace(/\s+/g, ' '))
      .toMatch(/Expected: Low fuel is on, within 100 ms. Actual: off. At 381.4 ms, in gauge_point/);
    await code.picture('scenarios');
    await peek.getByText('Debug This Moment').click();
    await code.stoppedAt(/^gauge_point gauge.c/);
    await expect.poll(code.lcdText).toMatch(/: 120 /);
    await code.board.getByText('1.00 V').first().waitFor();
    await code.stop();
  });

  it('stop at a breakpoint when they are debugged', async () => {
    const line = lineOf(join(folder, 'src/main.c'), 'lamps |= LAMP_LOW_FUEL');
    await code.quickOpen(`main.c:${line}`, 'main.c');
    await code.command('Debug: Toggle Breakpoint');
    await code.command('Testing: Focus on Test Explorer View');
    await act('warns of low fuel', 'Debug Test');
    await code.stoppedAt(`light_lamps main.c ${line}`);
    await code.command('Remove All Breakpoints');
    await code.command('Debug: Continue');
    await code.command('Testing: Focus on Test Explorer View');
    await expect.poll(summary).toContain('1/1');
  });

  it('show their coverage in the editor', async () => {
    await act('shows the speed', 'Run Test with Coverage');
    await expect
      .poll(() => code.texts('.test-coverage-list-item'))
      .toContainEqual(expect.stringMatching(/src \d+(\.\d+)?%/));
    await code.quickOpen('main.c:40', 'main.c');
    await code.page.locator('.coverage-deco-gutter.coverage-deco-miss').first().waitFor();
    await code.page.locator('.coverage-deco-gutter.coverage-deco-hit').first().waitFor();
    await code.screenshot('coverage');
  });

  it('leave a profile and a snapshot, when the command runs them, that both open', async () => {
    expect(mb91460(['test', 'fuel.scenario.yaml', '--profile', 'run.cpuprofile'], '', folder).status).toBe(1);
    await code.command('View: Close All Editors');
    await code.quickOpen(join(folder, 'run.cpuprofile'), 'run.cpuprofile');
    await code.board.getByText('gauge_point').first().waitFor();
    await code.screenshot('profile');
    await code.command('View: Close All Editors');
    const [snapshot] = readdirSync(join(folder, 'test-results'));
    await code.quickOpen(join(folder, 'test-results', snapshot), snapshot);
    await code.page.getByRole('button', { name: 'Debug Snapshot' }).click();
    await code.stoppedAt(/^gauge_point gauge.c/);
    await code.stop();
  });

  it('have their mistakes in the Problems view', async () => {
    writeFileSync(join(folder, 'fuel.scenario.yaml'), FUEL.replace('within', 'withn'));
    await code.command('Test: Refresh Tests');
    await code.command('View: Focus Problems');
    await expect
      .poll(() => code.texts('.markers-panel .monaco-list-row'))
      .toContainEqual(expect.stringMatching(/Did you mean "within"\?.*Ln 13/));
  });
});
