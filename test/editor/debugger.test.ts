import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, afterEach, beforeAll, describe, expect, it } from 'vitest';
import { inProject, lineOf } from '../support/paths';
import { startWorkbench } from './workbench';

const LCD_LINE = lineOf(inProject('examples/cluster/src/main.c'), 'lcd_show(speed');

let code;
beforeAll(async () => (code = await startWorkbench()));
afterEach(({ task }) => task.result?.state === 'fail' && code.screenshot(`failed ${task.name}`));
afterAll(() => code?.close());

const rowsOf = async (tree) =>
  (await code.page.getByRole('tree', { name: tree }).getByRole('treeitem').allInnerTexts()).map((text) =>
    text.replace(/\s+/g, ' '),
  );
const press = (name) => code.page.getByRole('button', { name }).first().click();

describe('the debugger', () => {
  it('steps back, and the LCD returns', async () => {
    const folder = join(code.scratch, 'cluster');
    cpSync(inProject('examples/cluster'), folder, { recursive: true });
    await code.startAt(folder, 'src/main.c', LCD_LINE);
    await code.command('Debug: Continue');
    await expect.poll(code.lcdText).toBe('Speed and trip: 8  0.00');
    await code.command('Debug: Step Over');
    await expect.poll(code.lcdText).toMatch(/: 16 /);
    await press(/^Step Back/);
    await code.stoppedAt(`main.c ${LCD_LINE}`);
    await expect.poll(code.lcdText).toBe('Speed and trip: 8  0.00');
    await press(/^Reverse/);
    await expect.poll(code.lcdText).toBe('Speed and trip: blank');
  });

  it('shows the variables of C', async () => {
    await code.command('Debug: Step Into');
    await expect
      .poll(() => code.texts('.debug-variables .monaco-list-row'))
      .toContainEqual(expect.stringMatching(/^speed = 8$/));
  });

  it('lists the interrupts and the clocks', async () => {
    for (const name of ['Watch', 'Breakpoints', 'Peripherals', 'Call Stack', 'Variables', 'Interrupts', 'Clocks'])
      await code.page.locator(`.pane-header[aria-label^='${name}']`).click();
    await expect.poll(() => rowsOf('Interrupts')).toContainEqual(expect.stringMatching(/^Reload timer 0.*level 20/));
    await expect.poll(() => rowsOf('Clocks')).toContainEqual(expect.stringMatching(/CLKB.*64 MHz/));
  });

  it('plots and edits a global while the run goes on', async () => {
    await code.command('Disable All Breakpoints');
    await code.command('MB91460: Show Live Watch');
    for (const name of ['speed', 'revolutions', 'trip_millimetres']) {
      await code.instrument.getByRole('textbox', { name: 'Add an expression' }).fill(name);
      await code.page.keyboard.press('Enter');
    }
    await code.command('Debug: Continue');
    await expect.poll(() => code.instrument.getByRole('textbox', { name: 'Value of speed' }).inputValue()).toBe('120');
    // The firmware takes two seconds to bring this down again.
    await code.instrument.getByRole('textbox', { name: 'Value of speed' }).fill('990');
    await code.page.keyboard.press('Enter');
    await expect.poll(code.lcdText, { interval: 10 }).toMatch(/: [2-9]\d\d /);
    await code.board.getByRole('slider', { name: 'Throttle' }).fill('0.8');
    await expect.poll(code.lcdText).toMatch(/: 192 /);
    await code.picture('live-watch');
  });

  it('puts a diagnostic into the Problems view, at its line', async () => {
    // The timer's handler gets a RETI for its first instruction.
    await code.command('Debug: Pause');
    await code.command('Debug Console: Focus on Debug Console View');
    await code.page.keyboard.type('*(short *)*0xFFF7C = 0x9730');
    await code.page.keyboard.press('Escape');
    await code.page.keyboard.press('Enter');
    await code.command('Debug: Continue');
    await code.command('View: Focus Problems');
    await expect
      .poll(() => code.texts('.markers-panel .monaco-list-row'))
      .toContainEqual(expect.stringMatching(/It has to clear the flag.*\[Ln \d\d/));
    await code.screenshot('problems');
  });
});
