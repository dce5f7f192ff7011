import { mkdirSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { makeSample } from '../../support/sample.js';
import {
  align,
  button,
  difference,
  expect,
  frameRows,
  makeSolvingEndless,
  pictureName,
  readPicture,
  ready,
  stackStatus,
  test,
} from './support.js';

test('a solve shows live, pauses, resumes, and stops with its estimate kept', async ({ launch, folder }) => {
  await makeSample(folder, { width: 480, height: 360, frames: 6 });
  const { app, page } = await launch({ args: [folder] });
  await ready(page);
  await app.evaluate(({ BrowserWindow }) => {
    globalThis.taskbar = [];
    BrowserWindow.getAllWindows()[0].setProgressBar = (share) => globalThis.taskbar.push(share);
  });
  await makeSolvingEndless(page);
  await button(page, 'Mean').click();
  const unaligned = await readPicture(page);

  await button(page, 'Align').click();
  await expect(page.getByRole('table', { name: 'Results' })).toBeVisible();
  await expect(page.getByText(/\d+% · \d+ (s|min) left/)).toBeVisible();
  await button(page, 'Pause').click();
  await expect(page.getByText(/\d+% · paused/)).toBeVisible();
  const pausedAt = await page.getByRole('progressbar').getAttribute('value');
  expect(difference(await readPicture(page), unaligned)).toBeGreaterThan(1);

  for (const key of ['Escape', 'Delete', 'Backspace', 'Enter', 'x', 'q', 'ArrowRight'])
    await page.keyboard.press(key);
  await expect(pictureName(page)).toHaveText('frame-02.jpg');
  await readPicture(page);
  await expect(page.getByRole('progressbar')).toHaveAttribute('value', pausedAt);

  await button(page, 'Resume').click();
  await expect(page.getByRole('progressbar')).not.toHaveAttribute('value', pausedAt);
  await button(page, 'Stop').click();
  await expect(stackStatus(page)).toHaveText('Unfinished');
  await expect(frameRows(page)).toHaveCount(6);
  const estimated = await readPicture(page);
  await button(page, 'Before').click();
  expect(difference(await readPicture(page), estimated)).toBeGreaterThan(1);

  const taskbar = await app.evaluate(() => globalThis.taskbar);
  expect(taskbar.some((share) => share > 0 && share < 1)).toBe(true);
  expect(taskbar.at(-1)).toBeLessThan(0);
  await button(page, 'Export').click();
  await expect(page.getByRole('dialog')).toContainText('The alignment is unfinished');
});

test('an export shows its progress, and stops leaving only whole files', async ({
  launch,
  stack,
  folder,
}) => {
  const large = stack.map((file) => file.replace('.png', '.jpg'));
  for (const [index, file] of stack.entries()) await sharp(file).resize(3200).toFile(large[index]);
  const out = join(folder, 'out');
  mkdirSync(out);
  const { page, answerOpen } = await launch({ args: large });
  await align(page);
  await button(page, 'Export').click();
  await page.getByLabel('Format').selectOption('png');
  await answerOpen(out);
  await button(page, 'Choose folder and export').click();
  await expect(page.getByRole('progressbar')).toBeVisible();
  await button(page, 'Stop').click();
  await ready(page);
  await expect(stackStatus(page)).toHaveText('Aligned');
  await expect.poll(() => readdirSync(out).filter((name) => !/^view-\d\.png$/.test(name))).toEqual([]);
  expect(readdirSync(out).length).toBeLessThan(5);
});

test('the log is filtered by level, copied and cleared', async ({ opened: { app, page } }) => {
  await align(page);
  await button(page, 'Log').click();
  const log = page.getByRole('log');
  await expect(log).toContainText(/info.*Aligned/);
  await button(page, 'Copy the log').click();
  await expect
    .poll(() => app.evaluate(({ clipboard }) => clipboard.readText()))
    .toMatch(/^\d\d:\d\d:\d\d info .*Aligned/m);
  await page.getByLabel('Level of detail').selectOption('error');
  await expect(log).toBeEmpty();
  await page.getByLabel('Level of detail').selectOption('debug');
  await expect(log).not.toBeEmpty();
  await button(page, 'Clear the log').click();
  await expect(log).toBeEmpty();
});
