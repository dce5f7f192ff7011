import { chromium } from '@playwright/test';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { ensureDisplay } from '../../../scripts/setup/display.js';
import { npm, ROOT } from '../../../scripts/setup/run.js';
import { expect, test, TEST_SWITCHES } from '../../support/electron.js';

test.skip(
  process.platform !== 'linux',
  'Only Linux can be without a display, or keep a window out of sight.',
);

test('with no display, `npm start` aligns the sample on the command line', () => {
  const env = { ...process.env, DISPLAY: '', WAYLAND_DISPLAY: '' };
  expect(npm(['start', '-s'], { env, stdio: 'pipe' })).toMatch(/^(([-\d.e]+, ){5}[-\d.e]+\n){12}$/);
});

test('with a display, `npm start` opens the window, and ends when the app quits', async ({ folder }) => {
  await ensureDisplay();
  const switches = [...TEST_SWITCHES, `--user-data-dir=${folder}`, '--remote-debugging-port=0'];
  const child = spawn('npm', ['start', '--', ...switches], { cwd: ROOT });
  const ended = once(child, 'exit');
  let said = '';
  const address = await new Promise((resolve, reject) => {
    child.stderr.on('data', (text) => {
      const listening = /(ws:\S+)\n/.exec((said += text));
      if (listening) resolve(listening[1]);
    });
    void ended.then(() => reject(new Error(said)));
  });
  const browser = await chromium.connectOverCDP(address);
  const [context] = browser.contexts();
  const page = context.pages()[0] ?? (await context.waitForEvent('page'));
  await expect(page.getByRole('button', { name: 'Open folder', exact: true })).toBeVisible();
  // The app is gone before it can answer.
  (await browser.newBrowserCDPSession()).send('Browser.close').catch(() => {});
  expect(await ended).toEqual([0, null]);
});
