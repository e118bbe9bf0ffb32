import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, afterEach, beforeAll, describe, expect, it } from 'vitest';
import { inProject, lineOf } from '../support/paths';
import { startWorkbench } from './workbench';

const at = (text) => lineOf(inProject('templates/assembly/main.s'), text);

let code;
let folder;
beforeAll(async () => {
  code = await startWorkbench();
  folder = join(code.scratch, 'counter');
});
afterEach(({ task }) => task.result?.state === 'fail' && code.screenshot(`failed ${task.name}`));
afterAll(() => code?.close());

async function hoverAt(text, column) {
  await code.quickOpen(`:${at(text)}:${column}`);
  await code.command('Show or Focus Hover');
  return expect.poll(async () => (await code.texts('.monaco-hover:not(.hidden)')).join());
}

describe('a newcomer', () => {
  it('goes from the walkthrough to an assembly project, presses F5, and sees a digit on the LCD', async () => {
    writeFileSync(join(code.scratch, 'notes.txt'), 'Nothing yet.');
    await code.open(code.scratch, join(code.scratch, 'notes.txt'));
    await code.command('Welcome: Open Walkthrough');
    await code.type('MB91460');
    await code.choose('Get Started with the MB91460');
    await code.page.getByText('Write a program').first().click();
    await code.screenshot('walkthrough');
    await code.page.getByRole('button', { name: 'New Project' }).click();
    await code.choose('Needs no compiler');
    await code.page.getByText('The folder for the project').waitFor();
    await code.type(folder);
    await code.page.keyboard.press('Enter');
    await code.page.waitForURL(/counter/);

    await code.startAt(folder, 'main.s', at('call    wait_a_second'));
    await expect.poll(code.lcdText).toBe('LCD: 0');
    await code.command('Debug: Continue');
    await expect.poll(code.lcdText).toBe('LCD: 1');
  });

  it('has colours, hovers, completion and Go to Definition', async () => {
    const colours = await code.page
      .locator('.view-line span span')
      .evaluateAll((spans) => spans.map((span) => getComputedStyle(span).color));
    expect(new Set(colours).size).toBeGreaterThan(4);
    await (await hoverAt('cmp     #10', 10)).toMatch(/CMP #u4, Ri .* 1 N Z V C/);
    await (await hoverAt('0x0813, TMCSR0', 32)).toMatch(/TMCSR0 = 0x0812 · Reload timer .*RELD 1/);
    await code.picture('assembly');

    await code.quickOpen(`:${at('call    show_digit')}:20`);
    await code.command('Go to Definition');
    await expect
      .poll(() => code.texts('[id="status.editor.selection"]'))
      .toEqual([expect.stringContaining(`Ln ${at('show_digit:')},`)]);
    await code.quickOpen(`:${at('call    show_digit')}:20`);
    await code.command('Trigger Suggest');
    await expect
      .poll(async () => (await code.texts('.suggest-widget .monaco-list-row')).join())
      .toContain('show_digit');
    await code.page.keyboard.press('Escape');
    await code.stop();
  });

  it('finds every mistake in the Problems view, after F5 with no launch.json', async () => {
    const path = join(folder, 'main.s');
    rmSync(join(folder, '.vscode'), { recursive: true });
    writeFileSync(
      path,
      readFileSync(path, 'utf8').replace('#10, r8', '#99, r8').replace('bne     count', 'bne     cuont'),
    );
    await code.startAt(folder, 'main.s');
    await expect
      .poll(() => code.texts('.markers-panel .monaco-list-row'))
      .toEqual([
        'main.s 2',
        `99 is out of range: this takes 0 to 15. mb91460 [Ln ${at('#10, r8')}, Col 18]`,
        `"cuont" is not defined. Did you mean "count"? mb91460 [Ln ${at('bne     count')}, Col 17]`,
      ]);
    await code.screenshot('mistakes');
  });
});
