// What the window says, and keeps, when things do not go to plan.
import { existsSync, readdirSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import sharp from 'sharp';
import { begin, resultsOf, send, stateOf, until } from '../../support/bridge.js';
import { makeSample } from '../../support/sample.js';
import { align, button, clickMenu, expect, ready, test } from './support.js';

const STOP = { type: 'control-job', action: 'stop' };

test('stopping a second Align keeps the finished result', async ({ opened: { page } }) => {
  await align(page);
  const before = await stateOf(page);
  await send(page, 'set-settings', {
    settings: { ...before.settings, maxIterations: 1000, convergenceThreshold: 1e-300 },
  });
  const stopped = until(page, ({ alignment }) => !alignment.finished, STOP);
  const [after] = await Promise.all([send(page, 'align'), stopped]);
  expect(after.alignment).toMatchObject({ finished: true, outdated: true });
  expect(resultsOf(after)).toEqual(resultsOf(before));
  expect((await send(page, 'set-settings', { settings: before.settings })).alignment.outdated).toBe(false);
});

test('an export proposes a subfolder, names a copy that it leaves behind, and its error goes with the cause', async ({
  opened,
  folder,
}) => {
  const { page, answerOpen, answerMessage, dialogsShown } = opened;
  const copies = join(folder, 'aligned');
  await align(page);
  await answerOpen(folder);
  await send(page, 'export');
  expect(await dialogsShown()).toMatchObject([{ defaultPath: copies }]);
  expect(existsSync(copies)).toBe(false);
  await expect(page.getByRole('alert')).toContainText('is an input');

  await answerOpen(copies);
  const { frames, notices } = await send(page, 'export');
  expect(notices).toEqual([]);
  await send(page, 'exclude-frames', { ids: [frames[2].id], excluded: true });
  await answerOpen(copies);
  await answerMessage(0);
  await send(page, 'export');
  await expect(page.getByRole('alert')).toContainText(/no part of this one: view-3\.png/);
});

test('a stopped export says what it wrote', async ({ launch, folder }) => {
  await makeSample(join(folder, 'stack'), { width: 480, height: 360, frames: 24 });
  const { page, answerOpen } = await launch({ args: [join(folder, 'stack')] });
  await ready(page);
  await send(page, 'set-export-options', { options: { format: 'webp' } });
  await send(page, 'align');
  await answerOpen(join(folder, 'copies'));
  const stopped = until(page, ({ job }) => job?.kind === 'export' && job.done > 0.1, STOP);
  await begin(page, 'export');
  await stopped;
  await expect(page.getByRole('alert')).toContainText(
    /stopped\. \d+ of 24 files are in .*copies: frame-0\d\.webp/,
  );
});

test('a thumbnail and unreadable files are named, each with its remedy', async ({
  launch,
  stack,
  folder,
}) => {
  await sharp(stack[0]).resize(80).toFile(join(folder, '0-thumbnail.png'));
  for (const name of ['x.jpg', 'y.jpg']) writeFileSync(join(folder, name), 'not an image');
  const { page } = await launch({ args: [folder] });
  await ready(page);
  const { frames, reference, notices } = await stateOf(page);
  expect(frames.find(({ id }) => id === reference).name).toMatch(/^view-/);
  expect(notices).toEqual([]);
  const lines = page.getByRole('alert').getByRole('listitem');
  await expect(lines).toHaveText([/^x\.jpg: [^/]+$/, /^y\.jpg: [^/]+$/, '0-thumbnail.png: 80x60']);
  expect((await send(page, 'align')).notices[0].text).toMatch(/^0-thumbnail\.png is 80x60/);
  await button(page, 'Exclude it').click();
  await button(page, 'Remove them').click();
  await expect(page.getByRole('alert')).toHaveCount(0);
  await align(page);
});

test('a queued stack has settings of its own, and goes on without a broken file', async ({
  launch,
  stack,
  folder,
}) => {
  const broken = join(folder, 'view-9.png');
  writeFileSync(broken, (await sharp(stack[0]).toBuffer()).subarray(0, 5000));
  const { app, page, answerOpen } = await launch();
  await answerOpen(folder);
  const before = await send(page, 'queue-add');
  await clickMenu(app, 'show-queue');
  const row = page.getByRole('listitem', { name: basename(folder) });
  await button(page, `Change the settings of ${basename(folder)}`).click();
  await page.getByLabel('Motion', { exact: true }).selectOption('translation');
  await page.getByLabel('Format').selectOption('tiff');
  await expect(row).toContainText('Aligned copies · Shift only · TIFF');
  await button(page, 'Done').click();
  await page.getByLabel('Motion', { exact: true }).selectOption('rigid');

  const after = await send(page, 'queue-start');
  expect(after).toMatchObject({ settings: before.settings, exportOptions: before.exportOptions });
  expect(after.queue).toMatchObject([
    { status: 'flagged', message: 'Aligned 5 frames; left out as unreadable: view-9.png.' },
  ]);
  expect(readdirSync(join(folder, 'aligned'))).toEqual([
    'project.stillstack',
    ...stack.map((_, index) => `view-${index + 1}.tif`),
  ]);
});
