import { copyFileSync, existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import {
  align,
  button,
  dropFiles,
  expect,
  frameRows,
  meanInMiddle,
  pictureName,
  readCanvas,
  readPicture,
  ready,
  stackStatus,
  test,
} from './support.js';

test('the empty window offers the sample, a folder, files and recent stacks', async ({
  launch,
  stack,
  folder,
}) => {
  const { page, answerOpen } = await launch();
  await expect(page.getByRole('heading', { name: 'Drop photographs or a folder here' })).toBeVisible();
  await button(page, 'Try the sample').click();
  await ready(page);
  await expect(frameRows(page)).toHaveCount(12);
  const shown = await readPicture(page);
  expect(meanInMiddle(shown, shown.at)).toBeGreaterThan(20);
  await expect
    .poll(async () => (await readCanvas(frameRows(page).nth(3).locator('canvas'))).box)
    .toEqual({ left: 0, top: 0, right: 128, bottom: 96 });

  for (const [name, paths, count] of [
    ['Open folder', [folder], 5],
    ['Open files', stack.slice(0, 3), 3],
  ]) {
    await button(page, 'Close the stack').click();
    await answerOpen(...paths);
    await button(page, name).click();
    await ready(page);
    await expect(frameRows(page)).toHaveCount(count);
  }

  await button(page, 'Close the stack').click();
  await page
    .getByRole('region', { name: 'Recent stacks' })
    .getByRole('button', { name: '12 frames' })
    .click();
  await expect(frameRows(page)).toHaveCount(12);
});

test('a drop opens a stack, or adds to it on the list; a bad file is named and the rest stay', async ({
  launch,
  stack,
  folder,
}) => {
  const { page } = await launch();
  await dropFiles(page, page.getByRole('heading', { name: 'Drop photographs' }), stack.slice(0, 3));
  await ready(page);
  await expect(frameRows(page)).toHaveCount(3);

  const bad = join(folder, 'broken & bad.png');
  writeFileSync(bad, 'not a picture');
  await dropFiles(page, frameRows(page).first(), [stack[3], bad]);
  await expect(page.getByRole('alert').filter({ hasText: 'broken & bad.png' })).toBeVisible();
  await expect(frameRows(page).last()).toHaveAccessibleName('broken & bad.png Unreadable');
  await align(page);
  await expect(page.getByRole('heading', { name: '4 frames aligned' })).toBeVisible();
});

test('thumbnails appear while loading, which can be stopped and taken up again', async ({
  launch,
  stack,
  folder,
}) => {
  const many = join(folder, 'many');
  mkdirSync(many);
  await sharp(stack[0]).resize(3000).toFile(join(many, '0.jpg'));
  for (let index = 1; index < 40; index++) copyFileSync(join(many, '0.jpg'), join(many, `${index}.jpg`));
  const { page } = await launch({ args: [many] });
  await expect(frameRows(page).first().locator('canvas')).toHaveJSProperty('width', 128);
  await button(page, 'Stop').click();
  await expect(page.getByRole('alert')).toContainText(/\d+ frames not loaded/);
  await expect(pictureName(page)).toBeVisible();

  await button(page, 'Load the rest').click();
  await expect(page.getByRole('progressbar')).toBeVisible();
  await ready(page);
  await frameRows(page).first().click();
  await page.keyboard.press('End');
  await expect(pictureName(page)).toHaveText('39.jpg');
  await expect(frameRows(page).last()).toBeInViewport();
});

test('frames can be excluded, removed, added and made the reference', async ({
  opened: { page, answerOpen },
  stack,
}) => {
  const rows = frameRows(page);
  await rows.nth(1).click();
  await rows.nth(2).click({ modifiers: ['Shift'] });
  await button(page, 'Exclude').click();
  await expect(rows.filter({ hasText: 'Excluded' })).toHaveCount(2);
  await rows.first().click();
  await page.keyboard.press('ArrowRight');
  await expect(pictureName(page)).toHaveText('view-4.png');

  await button(page, 'Use as reference').click();
  await expect(rows.nth(3)).toHaveAccessibleName('view-4.png Reference');
  await align(page);
  const results = page.getByRole('table', { name: 'Results' }).getByRole('row');
  await expect(results).toHaveCount(1 + 3);
  await expect(
    results
      .filter({ has: button(page, '4 view-4.png') })
      .getByRole('cell')
      .first(),
  ).toHaveText('0.00');

  await rows.last().click();
  await button(page, 'Remove from the stack').click();
  await expect(rows).toHaveCount(4);
  await expect(pictureName(page)).toHaveText('view-4.png');
  expect(existsSync(stack[4])).toBe(true);
  await answerOpen(stack[4]);
  await button(page, 'Add frames').click();
  await expect(rows).toHaveCount(5);
  await rows.nth(1).click();
  await button(page, 'Include again').click();
  await expect(stackStatus(page)).toHaveText('Out of date');
});
