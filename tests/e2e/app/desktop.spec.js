import { join } from 'node:path';
import { aligned, idle, send, until } from '../../support/bridge.js';
import { expect, test } from '../../support/electron.js';
import { makeSample } from '../../support/sample.js';

test('files from the desktop open, the menu follows the state, and the taskbar shows progress', async ({
  launch,
  folder,
}) => {
  const { frames } = await makeSample(join(folder, 'coin'), { width: 320, height: 240, frames: 4 });
  const { app, page } = await launch();
  const click = (id) =>
    app.evaluate(({ Menu }, id) => Menu.getApplicationMenu().getMenuItemById(id).click(), id);
  const enabled = (...ids) =>
    app.evaluate(
      ({ Menu }, ids) => ids.filter((id) => Menu.getApplicationMenu().getMenuItemById(id).enabled),
      ids,
    );
  expect(await enabled('open-folder', 'align', 'show-export')).toEqual(['open-folder']);

  await app.evaluate(({ app }, frames) => {
    for (const { path } of frames) app.emit('open-file', { preventDefault() {} }, path);
  }, frames);
  expect((await idle(page)).frames).toHaveLength(4);
  expect(await enabled('align', 'show-export', 'control-job:stop')).toEqual(['align']);

  const title = await app.evaluate(({ BrowserWindow }) => {
    const [window] = BrowserWindow.getAllWindows();
    globalThis.taskbar = [];
    window.setProgressBar = (done) => globalThis.taskbar.push(done);
    return window.getTitle();
  });
  expect(title).toBe('coin – Stillstack');
  await click('align');
  await aligned(page);
  const taskbar = await app.evaluate(() => globalThis.taskbar);
  expect(taskbar.some((done) => done > 0 && done <= 1)).toBe(true);
  expect(taskbar.at(-1)).toBe(-1);

  await click('show-export');
  await expect(page.getByRole('dialog', { name: 'Export aligned copies' })).toBeVisible();
  await click('close-stack');
  const { recents } = await until(page, ({ stack }) => !stack);
  await click(`open-recent:${recents[0].id}`);
  await aligned(page);
});

test('a dialog with nothing to go by starts where the last one ended, also after a restart', async ({
  launch,
  folder,
}) => {
  await makeSample(join(folder, 'coin'), { width: 160, height: 120, frames: 2 });
  const { app, page, userData, answerOpen, closed } = await launch();
  await answerOpen(join(folder, 'coin'));
  await send(page, 'open-folder');
  await send(page, 'close-stack');
  await app.evaluate(({ app }) => void setImmediate(() => app.quit()));
  await closed;

  const again = await launch({ userData });
  await again.answerOpen();
  await send(again.page, 'open-folder');
  expect(await again.dialogsShown()).toMatchObject([{ defaultPath: folder }]);
});
