import { copyFileSync, cpSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, afterEach, beforeAll, describe, expect, it } from 'vitest';
import { projectRoot } from '../../scripts/lib/shell.mjs';
import { screenshots, startWorkbench } from './workbench';

const example = join(projectRoot, 'examples/cluster');
const lineOf = (text) =>
  readFileSync(join(example, 'src/main.c'), 'utf8')
    .split('\n')
    .findIndex((line) => line.includes(text)) + 1;
const LCD_LINE = lineOf('lcd_show(speed');

let code;
beforeAll(async () => (code = await startWorkbench()));
afterEach(({ task }) => task.result?.state === 'fail' && code.screenshot(`failed ${task.name}`));
afterAll(() => code?.close());

const frames = () => code.texts('.debug-call-stack .stack-frame');
const speedGauge = () => code.board.getByRole('meter', { name: 'Speed' });
const needleAngle = async () =>
  Number(/rotate\((.*)\)/.exec(await speedGauge().locator('.needle').getAttribute('transform'))[1]);
const terminalText = async () => (await code.texts('.terminal-wrapper.active .xterm-rows')).join();
const pin = (name) => code.board.locator(`[data-pin=${name}]`).first();

async function findRegister(name) {
  await code.command('MB91460: Find Register');
  await code.page.getByPlaceholder('Register, field').fill(name);
  await code.choose(name);
}

async function treeAction(item, action) {
  await code.treeItem(item).first().hover();
  await code.treeItem(item).first().getByRole('button', { name: action, exact: true }).click();
}

async function makeRoomForPeripherals() {
  for (const name of ['Watch Section', 'Breakpoints Section']) await code.page.getByRole('button', { name }).click();
  await code.page.waitForTimeout(500);
  await code.dragEdge('.pane-header[aria-label^=Peripherals]', 420);
  await code.dragEdge('.part.panel', 830);
}

// Each test goes on from where the one before left the editor.
describe('the example, with its launch.json', () => {
  it('stops at a breakpoint in C after F5', async () => {
    const folder = join(code.scratch, 'cluster');
    cpSync(example, folder, { recursive: true });
    await code.startAt(folder, 'src/main.c', LCD_LINE);
    await code.stoppedAt(`main main.c ${LCD_LINE}`);
    expect((await frames())[1]).toContain('_start');
    await code.page.locator('.debug-variables .monaco-list-row', { hasText: 'Registers' }).click();
    await expect
      .poll(() => code.texts('.debug-variables .monaco-list-row'))
      .toContainEqual(expect.stringMatching(/^PS = 0x001F001\w ILM=31 I/));
  });

  it('changes the LCD and moves the needle, each at its own step', async () => {
    // The speed starts at 0 and gains 8 km/h a frame, on a dial that has 240 km/h in 270 degrees.
    await expect.poll(code.lcdText).toBe('Speed and trip: blank');
    expect(await needleAngle()).toBe(-135);

    await code.command('Debug: Step Over');
    await code.stoppedAt(`main.c ${LCD_LINE + 1}`);
    await expect.poll(code.lcdText).toBe('Speed and trip: 8  0.00');
    expect(await needleAngle()).toBe(-135);

    await code.command('Debug: Step Over');
    await code.stoppedAt(`main.c ${LCD_LINE + 2}`);
    await expect.poll(needleAngle).toBeCloseTo(-135 + 9, 0);
    expect(await speedGauge().getAttribute('aria-valuenow')).toBe('8');
  });

  it('shows the virtual time, the clock and the speed in the status bar', async () => {
    await expect
      .poll(() => code.texts('[id="mb91460.mb91460.mb91460.status"]'))
      .toEqual([expect.stringMatching(/ms · 64 MHz · paused/)]);
  });

  it('finds a register, decodes it, and marks what the step changed', async () => {
    await makeRoomForPeripherals();
    await findRegister('TMCSR0');
    await code
      .treeItem('CSL = 2 (CLKP/32)')
      .or(code.treeItem(/^TMCSR0.CSL/))
      .waitFor();
    await findRegister('PWS10');
    await expect
      .poll(() => code.texts('.customview-tree .monaco-list-row'))
      .toContainEqual(expect.stringMatching(/PWS10 = 0x10 ?was 0x00/));
  });

  it('pins a register to the top, and edits it', async () => {
    await findRegister('PDR16');
    await treeAction(/^PDR16:/, 'Pin');
    await code.page
      .getByRole('toolbar', { name: 'Peripherals actions' })
      .getByRole('button', { name: 'Collapse All' })
      .click();
    await code.page.getByRole('tree', { name: 'Peripherals' }).press('Home');
    await treeAction(/^PDR16:/, 'Edit Value');
    await code.type('0b100');
    await code.page.keyboard.press('Enter');
    await code.board.getByRole('img', { name: 'Overspeed: on' }).waitFor();
    await treeAction(/^PDR16:/, 'Unpin');
    await code.treeItem(/^PDR16:/).waitFor({ state: 'detached' });
  });

  it('runs live, at the pace of real time, and follows the throttle', async () => {
    await code.command('Disable All Breakpoints');
    await code.command('Debug: Continue');
    await expect.poll(code.lcdText).toMatch(/: 120 /);
    await code.board.getByRole('slider', { name: 'Throttle' }).fill('0.8');
    await expect.poll(code.lcdText).toMatch(/: 192 /);
    await expect.poll(needleAngle).toBeCloseTo(-135 + 216, 0);
    await code.board.getByRole('img', { name: 'Overspeed: on' }).waitFor();
    expect(await code.board.locator('.status .speed').innerText()).toMatch(/× real time/);
  });

  it('talks through the terminal, the button and a pin', async () => {
    const resets = async () => (await terminalText()).split('trip reset').length - 1;
    await code.command('Terminal: Focus Terminal');
    await expect.poll(terminalText).toContain('speed 192 km/h, fuel 75%');
    const actions = [
      () => code.page.keyboard.type('r'),
      () => code.board.locator('vscode-button', { hasText: 'Reset trip' }).click(),
      () => pin('P24_0').click(),
    ];
    for (const act of actions) {
      await code.command('Terminal: Clear');
      await code.command('Terminal: Focus Terminal');
      expect(await resets()).toBe(0);
      await act();
      await expect.poll(resets).toBe(1);
    }
    expect(await pin('P24_0').getAttribute('title')).toBe('P24_0: input, low, held by you');
    expect(await pin('P19_1').getAttribute('title')).toMatch(/^P19_1: output, SOT4/);
    expect(await code.board.locator('.pin-grid').first().locator('.pin').count()).toBe(36 * 8);
    await code.screenshot('pins');
    await pin('P24_0').click();
  });

  it('opens source beside the board, even when the board has the focus', async () => {
    await code.command('Enable All Breakpoints');
    await code.stoppedAt(`main.c ${LCD_LINE}`);
    await code.board.locator('h1').click();
    await code.page.getByRole('button', { name: /^Step Into/ }).click();
    await code.stoppedAt(/^lcd_show lcd.c/);
    await expect
      .poll(async () =>
        (await code.texts('.editor-group-container .tab.active')).map((name) => name.replace(' ', '')).sort(),
      )
      .toEqual(['Board', 'lcd.c']);
    await code.command('Debug: Step Out');
    await code.stoppedAt(/^main main.c/);
  });

  it('looks right in every theme', async () => {
    await code.command('Debug: Continue');
    await code.stoppedAt(`main.c ${LCD_LINE}`);
    await code.board.getByRole('slider', { name: 'Throttle' }).fill('0.62');
    for (const command of ['Continue', 'Continue', 'Step Over', 'Step Over']) await code.command(`Debug: ${command}`);
    await code.stoppedAt(`main.c ${LCD_LINE + 2}`);
    await findRegister('PWS20');
    await code.board.locator('h1').scrollIntoViewIfNeeded();

    const themes = {
      light: 'Light Modern',
      'high-contrast-light': 'Light High Contrast',
      'high-contrast': 'Dark High Contrast',
      dark: 'Dark Modern',
    };
    for (const [kind, theme] of Object.entries(themes)) {
      await code.command('Preferences: Color Theme');
      await code.choose(theme);
      await code.board.locator(`body[data-vscode-theme-kind=vscode-${kind}]`).waitFor();
      await code.page.mouse.move(800, 990);
      await code.screenshot(kind);
      const [face, text] = await Promise.all(
        ['.face', '.number'].map((part) =>
          speedGauge()
            .locator(part)
            .first()
            .evaluate((node) => getComputedStyle(node).fill),
        ),
      );
      const brightness = (colour) =>
        colour
          .match(/\d+/g)
          .slice(0, 3)
          .reduce((sum, channel) => sum + channel / 3, 0);
      expect(Math.abs(brightness(face) - brightness(text))).toBeGreaterThan(150);
    }
    if (process.env.UPDATE_SCREENSHOT)
      copyFileSync(join(screenshots, 'dark.png'), join(projectRoot, 'docs/images/cluster.png'));
  });

  it('gets its picture back after being hidden, and is reused by a restart', async () => {
    const before = await code.lcdText();
    await code.command('View: Toggle Maximize Editor Group');
    await code.command('View: Toggle Maximize Editor Group');
    await code.page.locator('.tab', { hasText: 'Board' }).click();
    await code.command('View: Close Editor');
    await code.command('MB91460: Show Board');
    await expect.poll(code.lcdText).toBe(before);

    await code.command('Debug: Restart');
    await expect.poll(code.lcdText).toBe('Speed and trip: blank');
    expect(await code.page.locator('.tab', { hasText: 'Board' }).count()).toBe(1);
    await code.stop();
    await code.board.getByText('run ended').waitFor();
  });
});

describe('a folder with no launch.json', () => {
  // LDI:8 #0x2A,R4; ADD #1,R4; BRA back to the ADD.
  const RECORDS = 'S20A0F4000C2A4A414E0FEAA\n';

  async function pressF5(name, files) {
    const folder = join(code.scratch, name);
    mkdirSync(folder);
    for (const [file, text] of Object.entries({ 'notes.c': '/* notes */\n', ...files }))
      writeFileSync(join(folder, file), text);
    await code.open(folder, join(folder, 'notes.c'));
    await code.page.locator('.view-line').first().click();
    await code.pressF5();
  }

  it('finds the only image, and debugs it in disassembly', async () => {
    await pressF5('bare', { 'APP.MHX': RECORDS });
    await code.stoppedAt(/0x0F4000/);
    await expect
      .poll(() => code.texts('.disassembly-view .monaco-list-row'))
      .toContainEqual(expect.stringMatching(/C2A4 LDI:8 #0x2A,R4/));
    await code.command('Debug: Step Over');
    await code.stoppedAt(/0x0F4002/);
    await expect.poll(() => code.texts('.debug-variables .monaco-list-row')).toContain('R4 = 0x0000002A');
    await code.screenshot('disassembly');
    await code.stop();
  });

  it('asks which of several, and says what is wrong with a bad one', async () => {
    await pressF5('several', { 'good.mhx': RECORDS, 'cut.s19': RECORDS.slice(0, 16) });
    await code.choose('cut.s19');
    await expect
      .poll(async () => (await code.texts('.monaco-dialog-box, .notification-list-item-message')).join())
      .toMatch(/cut\.s19 line 1: the record is truncated/);
  });
});
