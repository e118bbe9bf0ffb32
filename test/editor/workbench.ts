// Drives the packaged extension in a real VS Code, as a user would.
import { copyFileSync, mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { chromium } from 'playwright-core';
import { expect } from 'vitest';
import { startCodeServer, workbenchUrl } from '../../scripts/lib/code-server.mjs';
import { vsixPath } from '../../scripts/lib/project.mjs';
import { findProgram, projectRoot } from '../../scripts/lib/shell.mjs';

const SETTINGS = {
  'workbench.startupEditor': 'none',
  'workbench.colorTheme': 'Default Dark Modern',
  'debug.openDebug': 'openOnSessionStart',
  'debug.toolBarLocation': 'docked',
  'editor.minimap.enabled': false,
  'terminal.integrated.gpuAcceleration': 'off',
  'security.workspace.trust.startupPrompt': 'never',
  'chat.disableAIFeatures': true,
  'workbench.secondarySideBar.defaultVisibility': 'hidden',
};

/** This code-server has no shell, and says so in the status bar. */
const HIDE_PTY_WARNING = '[id=ptyHostStatus] { display: none !important }';

const ANSWERS_TO_F5 =
  '.debug-call-stack .monaco-list-row, .monaco-dialog-box, .quick-input-title:visible, .markers-panel .monaco-list-row';

const vscode = process.env.VSCODE ?? '1.100';
export const screenshots = join(projectRoot, 'test-results', vscode);

export async function startWorkbench(options) {
  const executablePath = process.env.CHROMIUM ?? findProgram('chromium', 'chromium-browser', 'google-chrome');
  if (!executablePath) throw new Error('The editor test needs Chromium: put it on PATH, or name it in CHROMIUM.');
  const scratch = mkdtempSync(join(tmpdir(), 'mb91460-editor-'));
  const server = await startCodeServer({
    profile: join(scratch, 'profile'),
    vsix: vsixPath,
    settings: SETTINGS,
    vscode,
    ...options,
  });
  const browser = await chromium.launch({ executablePath, args: ['--disable-gpu', '--disable-quic'] });
  const page = await browser.newPage({ viewport: { width: 1600, height: 1000 } });
  page.setDefaultTimeout(30_000);
  mkdirSync(screenshots, { recursive: true });

  // The workbench shows spaces as no-break spaces in places.
  const texts = async (selector) =>
    (await page.locator(selector).allInnerTexts()).map((text) => text.replace(/\s+/g, ' ').trim());
  const pageIn = (frame) => page.frameLocator(frame).frameLocator('#active-frame');
  const rowOf = (text) => page.locator('.quick-input-list .monaco-list-row', { hasText: text }).first();
  const choose = (text) => rowOf(text).click();
  const type = (text, options) => page.locator('.quick-input-box input').fill(text, options);

  // The palette closes whenever something else takes the focus, as a terminal or a view does when it opens.
  async function quickOpen(text, choice, attempts = 10) {
    const patience = { timeout: 3000 };
    try {
      if (!(await page.locator('.quick-input-box input').isVisible()))
        await page.locator('.command-center-center').click(patience);
      await type(text, patience);
      await (choice ? rowOf(choice).click(patience) : page.keyboard.press('Enter'));
    } catch (error) {
      if (attempts === 1) throw error;
      await page.keyboard.press('Escape');
      await quickOpen(text, choice, attempts - 1);
    }
  }

  const board = pageIn('iframe.webview.ready:not([src*=webviewView])');
  const screenshot = (name) => page.screenshot({ path: join(screenshots, `${name}.png`), style: HIDE_PTY_WARNING });
  const stoppedAt = (place) =>
    expect.poll(async () => (await texts('.debug-call-stack .stack-frame')).at(0) ?? '').toMatch(place);

  // Just after a window has opened, VS Code sometimes drops the debugger's keys.
  async function pressUntil(key, answer, timeout, attempts = 5) {
    await page.keyboard.press(key);
    const again = (error) => (attempts > 1 ? pressUntil(key, answer, timeout, attempts - 1) : Promise.reject(error));
    await page.locator(answer).first().waitFor({ timeout }).catch(again);
  }
  const pressF5 = () => pressUntil('F5', ANSWERS_TO_F5, 15_000);

  return {
    page,
    pressF5,
    scratch,
    texts,
    choose,
    type,
    board,
    stoppedAt,
    screenshot,
    lcdText: () => board.locator('.lcd svg').first().getAttribute('aria-label'),
    /** The CAN panel, the logic analyser or the live watch, whichever is in sight. */
    instrument: pageIn('iframe.webview.ready[src*=webviewView]:visible'),
    treeItem: (name) => page.getByRole('tree', { name: 'Peripherals' }).getByRole('treeitem', { name }),

    /** A screenshot that the manual shows. */
    async picture(name) {
      await page.mouse.move(800, 990);
      await screenshot(name);
      if (process.env.UPDATE_SCREENSHOT)
        copyFileSync(join(screenshots, `${name}.png`), join(projectRoot, `docs/images/${name}.png`));
    },

    async open(folder, file) {
      await page.goto(workbenchUrl(server.address, folder, file));
      await page.locator('.view-line').first().waitFor({ timeout: 120_000 });
      // VS Code ignores F5 and F9 until it has read the extension's manifest, which also brings its commands.
      const isKnown = async () => {
        await page.locator('.command-center-center').click();
        await type('>MB91460');
        const rows = await texts('.quick-input-list .monaco-list-row');
        await page.keyboard.press('Escape');
        return rows.join();
      };
      await expect.poll(isKnown, { timeout: 120_000, interval: 500 }).toContain('Show Board');
    },

    /** Opens a file and presses F5. With a line, it first sets a breakpoint there, and then waits for the stop. */
    async startAt(folder, file, line) {
      await this.open(folder, join(folder, file));
      await quickOpen(`:${line ?? 1}`);
      if (line) await pressUntil('F9', '.codicon-debug-breakpoint', 5000);
      await pressF5();
      if (line) await stoppedAt(`${basename(file)} ${line}`);
    },

    /** Names a file to a dialog, once that has filled in its own suggestion. */
    async answerDialog(path) {
      await expect.poll(() => page.locator('.quick-input-box input').inputValue()).toContain(scratch);
      await page.locator('.quick-input-list .monaco-list-row').first().waitFor();
      await type(path);
      await page.keyboard.press('Enter');
    },

    /** VS Code asks before it starts a configuration that is still ending. Our status item goes with the session. */
    async stop() {
      await this.command('Debug: Stop');
      await expect.poll(async () => (await texts('.statusbar-item')).join()).not.toMatch(/ m?s · /);
    },

    async dragEdge(selector, toY) {
      const { x, y, width } = await page.locator(selector).boundingBox();
      await page.mouse.move(x + width / 2, y);
      await page.mouse.down();
      await page.mouse.move(x + width / 2, toY, { steps: 5 });
      await page.mouse.up();
    },

    quickOpen,
    command: (name) => quickOpen(`>${name}`, name),

    async close() {
      await browser.close();
      server.stop();
      rmSync(scratch, { recursive: true, force: true, maxRetries: 5 });
    },
  };
}
