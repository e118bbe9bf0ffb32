import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, afterEach, beforeAll, describe, expect, it } from 'vitest';
import { projectRoot } from '../../scripts/lib/shell.mjs';
import { startWorkbench } from './workbench';

let code;
let folder;
beforeAll(async () => {
  code = await startWorkbench();
  folder = join(code.scratch, 'examples/cluster');
  for (const part of ['examples/cluster', 'test/samples'])
    cpSync(join(projectRoot, part), join(code.scratch, part), { recursive: true });
});
afterEach(({ task }) => task.result?.state === 'fail' && code.screenshot(`failed ${task.name}`));
afterAll(() => code?.close());

const gaugeValue = (name) => code.board.getByRole('meter', { name }).getAttribute('aria-valuenow');
const rowsOf = async (table) =>
  (await code.instrument.getByRole('table', { name: table }).locator('tbody tr').allInnerTexts()).map((text) =>
    text.replace(/\s+/g, ' ').trim(),
  );
const press = (name) => code.instrument.getByRole('button', { name, exact: true }).click();
const edit = (file, change) => writeFileSync(join(folder, file), change(readFileSync(join(folder, file), 'utf8')));

describe('the example, with its two MCUs on a bus', () => {
  it('shows both in the call stack view, and their frames as signals', async () => {
    await code.open(folder, join(folder, 'src/can.c'));
    await code.page.locator('.view-line').first().click();
    await code.pressF5();
    await expect.poll(code.lcdText, { timeout: 60_000 }).toMatch(/: 120 /);
    await expect
      .poll(async () => (await code.texts('.debug-call-stack .monaco-list-row')).join())
      .toMatch(/cluster.*engine/);
    await code.board.getByRole('button', { name: 'CAN' }).click();
    await expect
      .poll(() => rowsOf('Trace'))
      .toContainEqual(
        expect.stringMatching(
          /100 Drive engine.CAN4 EB 2E 3B 68 03 Speed 120.11 km\/h · Revolutions 3802 rpm · Gear third/,
        ),
      );
    await code.dragEdge('.part.panel', 600);
  });

  it('moves the needle and the LCD as a signal is edited, and the message object shows the data', async () => {
    await code.board.getByRole('checkbox', { name: 'Ignition' }).click();
    await press('Repeat');
    await code.instrument.getByRole('textbox', { name: 'Speed', exact: true }).fill('200');
    await code.instrument.getByRole('textbox', { name: 'Revolutions', exact: true }).fill('5000');
    await code.instrument.getByRole('combobox', { name: 'Gear' }).selectOption('fifth');
    await expect.poll(code.lcdText).toMatch(/: 200 /);
    await expect.poll(() => Promise.all(['Speed', 'Engine'].map(gaugeValue))).toEqual(['200', '5.0']);
    // 20000 low byte first, and then high byte first.
    await expect
      .poll(() => rowsOf('Message objects of CAN0'))
      .toEqual([expect.stringMatching(/^1 Rx 100 – 20 4E 4E 20 05/)]);
    await code.board.locator('h1').scrollIntoViewIfNeeded();
    await code.picture('can');
  });

  it('injects errors, filters them out of the trace, and records a log', async () => {
    await press('Record…');
    await code.answerDialog(join(folder, 'drive.asc'));
    await code.instrument.getByRole('textbox', { name: 'Frames to spoil' }).fill('3');
    await press('Inject');
    await code.instrument.getByRole('textbox', { name: 'Filter' }).fill('error');
    await expect
      .poll(() => rowsOf('Trace'))
      .toEqual(Array(3).fill(expect.stringContaining('Error: injected bit error')));
    await code.screenshot('can errors');
    await code.instrument.getByRole('textbox', { name: 'Filter' }).fill('');
    await code.instrument.getByRole('button', { name: 'Stop recording' }).click();
    await expect
      .poll(() => readFileSync(join(folder, 'drive.asc'), 'utf8'))
      .toMatch(/ErrorFrame[^]*Tx +d 5 20 4E[^]*End TriggerBlock/);
  });

  it('measures between two cursors in the logic analyser, and exports a VCD', async () => {
    await code.command('Debug: Pause');
    await code.command('MB91460: Show Logic Analyser');
    await expect.poll(() => code.instrument.locator('.lane').count()).toBe(4);
    const plot = code.instrument.locator('.plot');
    await press('Probes…');
    await code.type('Reload timer 0');
    await code.choose('Reload timer 0 interrupt');
    await code.page.keyboard.press('Enter');
    await expect.poll(() => code.instrument.locator('.lane').count()).toBe(3);

    const measure = () => code.instrument.locator('.measure').innerText();
    for (const [cursor, edges] of [
      ['a', 1],
      ['b', 2],
    ]) {
      await plot.press(cursor);
      for (let edge = 0; edge < edges; edge++) {
        const before = await measure();
        await plot.press('.');
        await expect.poll(measure).not.toBe(before);
      }
    }
    // A frame with the identifier 0x100 begins with three dominant bits.
    expect(await measure()).toContain('Δ 6.000 µs');
    for (let zoom = 0; zoom < 8; zoom++) await plot.press('+');
    await expect.poll(() => code.instrument.locator('.width').innerText()).toBe('391 µs');
    await code.picture('analyser');

    await press('Export VCD…');
    await code.answerDialog(join(folder, 'drive.vcd'));
    await expect.poll(() => readFileSync(join(folder, 'drive.vcd'), 'utf8')).toContain('s100#204E4E2005');
    await code.stop();
  });
});

describe('a board file', () => {
  const MARKUP = '<img/src=x/onerror=alert(1)>';

  it('has every kind of part drawn', async () => {
    edit('.vscode/launch.json', (text) =>
      text.replace('cluster.board.json', '../../test/samples/format-1-rig.board.json'),
    );
    await code.command('Debug: Start Debugging');
    await code.board.getByRole('heading', { name: 'Test bench' }).waitFor();
    await code.board.getByRole('button', { name: 'Turn Menu clockwise' }).click();
    await expect.poll(() => code.board.locator('.encoder output').innerText()).toBe('1');
    expect(await code.board.getByRole('checkbox', { name: 'Mute' }).isChecked()).toBe(true);
    expect(await code.board.locator('.artwork path').count()).toBe(2);
    await expect
      .poll(() => code.board.locator('.readout').allInnerTexts())
      .toContainEqual(expect.stringMatching(/0x21 +01 FE/));
    await code.command('View: Toggle Panel Visibility');
    await code.page.locator('.tab', { hasText: 'Board' }).click();
    await code.command('View: Toggle Maximize Editor Group');
    await code.screenshot('parts');
    await code.command('View: Toggle Maximize Editor Group');
    await code.stop();
  });

  it('and a DBC file have their names shown as text', async () => {
    edit('.vscode/launch.json', (text) => text.replace('../../test/samples/format-1-rig', 'cluster'));
    edit('cluster.board.json', (text) =>
      text.replace(/Powertrain|Instrument cluster|Low fuel|Tank|Speed(?! and)/g, `${MARKUP}$&`),
    );
    edit('cluster.dbc', (text) => text.replace(/Drive|Speed|km\/h|third/g, MARKUP));
    await code.command('Debug: Start Debugging');
    await code.board.getByRole('heading', { name: MARKUP }).waitFor();
    // The frame of a panel that has been hidden and shown again looks like the board's, but for its contents.
    async function frameWith(selector) {
      for (const frame of code.page.frames())
        if (
          await frame
            .locator(selector, { hasText: MARKUP })
            .count()
            .catch(() => 0)
        )
          return frame;
    }
    for (const [panel, selector] of [
      ['Board', 'h1'],
      ['CAN', '.trace'],
      ['Logic Analyser', '.names'],
    ]) {
      await code.command(`MB91460: Show ${panel}`);
      await expect.poll(async () => Boolean(await frameWith(selector)), { message: panel }).toBe(true);
      const page = await frameWith(selector);
      expect(await page.locator('img').count()).toBe(0);
      expect(await page.locator('meta[http-equiv]').getAttribute('content')).toMatch(
        /^default-src 'none';(?!.*unsafe)/,
      );
    }
    await code.stop();
  });

  it('is checked and completed by the editor', async () => {
    writeFileSync(
      join(folder, 'new.board.json'),
      '// Mine\n{ "version": 1, "suply": 5,\n"parts": [{ "label": "A", "type": \n}] }',
    );
    await code.open(folder, join(folder, 'new.board.json'));
    await code.command('View: Focus Problems');
    await expect
      .poll(async () => (await code.texts('.markers-panel .monaco-list-row')).join(), { timeout: 60_000 })
      .toContain('suply is not allowed');
    await code.quickOpen(':3:99');
    await code.command('Trigger Suggest');
    await expect.poll(async () => (await code.texts('.suggest-widget .monaco-list-row')).join()).toContain('"encoder"');
  });
});
