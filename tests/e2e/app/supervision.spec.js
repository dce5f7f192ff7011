import { mkdirSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import {
  aligned,
  begin,
  enginePid,
  idle,
  isRunning,
  PAUSE,
  pauseWhileAligning,
  resultsOf,
  send,
  SLOW_SETTINGS,
  stateOf,
  until,
} from '../../support/bridge.js';
import { expect, test as base } from '../../support/electron.js';
import { makeSample } from '../../support/sample.js';

const test = base.extend({
  /** An app that is paused in the middle of a solve. */
  midway: async ({ launch, folder }, provide) => {
    const [photos, temporary] = [join(folder, 'photos'), join(folder, 'temporary')];
    await makeSample(photos, { width: 480, height: 360, frames: 6 });
    mkdirSync(temporary);
    const session = await launch({
      args: [photos],
      env: { TMPDIR: temporary, TEMP: temporary, TMP: temporary },
    });
    await idle(session.page);
    await send(session.page, 'set-settings', { settings: SLOW_SETTINGS });
    await pauseWhileAligning(session.page);
    await provide({ ...session, temporary });
  },
});

/** Presses Resume, and compares the result with that of a solve from the start. */
async function expectResumeToEqualUnbroken(page) {
  await page.getByRole('alert').getByRole('button', { name: 'Resume' }).click();
  const resumed = await aligned(page);
  expect(resumed.interrupted).toBeNull();
  expect(resultsOf(await send(page, 'align'))).toEqual(resultsOf(resumed));
}

test('a killed engine is reported and replaced, and Resume finishes the job', async ({ midway }) => {
  const { app, page } = midway;
  const pid = await enginePid(app);
  process.kill(pid, 'SIGKILL');
  await expect(page.getByRole('alert')).toContainText('The engine stopped unexpectedly');
  await expectResumeToEqualUnbroken(page);
  expect(await enginePid(app)).not.toBe(pid);
});

test('Stop ends a job whose engine hangs', async ({ midway: { app, page } }) => {
  test.skip(process.platform === 'win32', 'needs SIGSTOP');
  const pid = await enginePid(app);
  process.kill(pid, 'SIGSTOP');
  await page.getByRole('button', { name: 'Stop', exact: true }).click();
  await until(page, ({ job, frames }) => !job && frames.every(({ status }) => status === 'loaded'));
  expect(isRunning(pid)).toBe(false);
});

/** Playwright gives up on a page that has crashed. */
const textThroughMain = (app, selector) =>
  app.evaluate(
    ({ webContents }, script) => webContents.getAllWebContents()[0].executeJavaScript(script),
    `document.querySelector(${JSON.stringify(selector)})?.innerText`,
  );

test('the job outlives a reload and a crash of the page', async ({ midway: { app, page } }) => {
  const pid = await enginePid(app);
  await page.reload();
  await page.getByRole('button', { name: 'Resume' }).click();
  await until(page, ({ job }) => job?.status !== 'paused');

  await app.evaluate(({ webContents }) => {
    const [contents] = webContents.getAllWebContents();
    process.kill(contents.getOSProcessId(), 'SIGKILL');
    return new Promise((resolve) => contents.once('did-finish-load', () => resolve()));
  });
  await expect.poll(() => textThroughMain(app, '[data-testid=stack-status]')).toBe('Aligned');
  expect(await textThroughMain(app, 'body')).toContain('The window crashed');
  expect(await enginePid(app)).toBe(pid);
});

test('a page that is stuck is replaced on request, and the job stays', async ({ midway }) => {
  const { app, page, answerMessage, dialogsShown } = midway;
  const spinning = page.waitForEvent('console');
  void page.evaluate('console.log("spinning"); for (;;);').catch(() => {});
  await spinning;
  await answerMessage(0);
  // Chromium does not watch a page that has a debugger attached.
  await app.evaluate(({ webContents }) => {
    const [contents] = webContents.getAllWebContents();
    contents.emit('unresponsive');
    return new Promise((resolve) => contents.once('did-finish-load', () => resolve()));
  });
  expect(await dialogsShown()).toMatchObject([{ message: 'The window does not answer' }]);
  await expect.poll(() => textThroughMain(app, 'body')).toMatch(/Resume.*The window was stuck/s);
});

test('opening or quitting mid-job asks; quitting leaves nothing behind and can be resumed', async ({
  midway,
  launch,
}) => {
  const { app, page, userData, temporary, closed, answerMessage, dialogsShown } = midway;
  const closeWindow = () => app.evaluate(({ BrowserWindow }) => BrowserWindow.getAllWindows()[0].close());
  const quit = () => app.evaluate(({ app }) => void setImmediate(() => app.quit()));
  await answerMessage(1);
  await send(page, 'open-sample');
  await answerMessage(1);
  await (process.platform === 'darwin' ? quit() : closeWindow());
  await expect.poll(dialogsShown).toMatchObject([{ defaultId: 1 }, { message: /Quit/, defaultId: 1 }]);
  expect(await stateOf(page)).toMatchObject({ stack: { name: 'photos' }, job: { status: 'paused' } });

  const pids = await app.evaluate(({ app }) => app.getAppMetrics().map(({ pid }) => pid));
  await answerMessage(0);
  await quit();
  await closed;
  await expect.poll(() => pids.filter(isRunning)).toEqual([]);
  expect(readdirSync(temporary)).toEqual([]);
  expect(readdirSync(userData, { recursive: true }).filter((name) => name.endsWith('.tmp'))).toEqual([]);

  const again = await launch({ userData });
  expect((await idle(again.page)).alignment.finished).toBe(false);
  await expectResumeToEqualUnbroken(again.page);
});

test('SIGTERM in the middle of an export asks nothing, and the export goes on later', async ({
  launch,
  folder,
}) => {
  test.skip(process.platform === 'win32', 'needs SIGTERM');
  const [photos, copies] = [join(folder, 'photos'), join(folder, 'copies')];
  await makeSample(photos, { width: 480, height: 360, frames: 24 });
  const { app, page, userData, closed, answerOpen } = await launch({ args: [photos] });
  await idle(page);
  await send(page, 'align');
  await answerOpen(copies);
  const paused = until(page, ({ job }) => job?.kind === 'export' && job.done > 0.1, PAUSE);
  await begin(page, 'export');
  await paused;
  process.kill(await app.evaluate(() => process.pid), 'SIGTERM');
  await closed;
  const written = readdirSync(copies);
  expect(written.every((name) => /^frame-\d+\.jpg$/.test(name))).toBe(true);
  expect(written.length).toBeLessThan(24);

  const again = await launch({ userData });
  await idle(again.page);
  const { log } = await send(again.page, 'resume-interrupted');
  expect(log.at(-1).text).toContain(`${written.length} were there already`);
  expect(readdirSync(copies)).toHaveLength(24);
});

for (const name of ['shutdown', 'query-session-end']) {
  test(`the system's ${name} is held until the job is checkpointed`, async ({ midway, launch }) => {
    const { app, userData, closed } = midway;
    const held = await app.evaluate(({ BrowserWindow, powerMonitor }, name) => {
      const source = name === 'shutdown' ? powerMonitor : BrowserWindow.getAllWindows()[0];
      let prevented = false;
      source.emit(name, { preventDefault: () => (prevented = true) });
      return prevented;
    }, name);
    expect(held).toBe(true);
    await closed;
    const { page } = await launch({ userData });
    expect((await idle(page)).interrupted).toMatchObject({ kind: 'align' });
  });
}
