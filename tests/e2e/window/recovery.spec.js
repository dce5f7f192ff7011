import { mkdirSync, renameSync } from 'node:fs';
import { basename, join } from 'node:path';
import { enginePid } from '../../support/bridge.js';
import {
  align,
  button,
  difference,
  expect,
  frameRows,
  makeSolvingEndless,
  readPicture,
  ready,
  stackStatus,
  test,
} from './support.js';

test('moved frames are named, and relinked with their results', async ({
  opened: { page, answerOpen },
  stack,
  folder,
}) => {
  await align(page);
  const before = await readPicture(page);
  await button(page, 'Close the stack').click();
  const elsewhere = join(folder, 'elsewhere');
  mkdirSync(elsewhere);
  for (const file of stack.slice(0, 2)) renameSync(file, join(elsewhere, basename(file)));
  await page.getByRole('region', { name: 'Recent stacks' }).getByRole('button').click();
  await expect(page.getByRole('alert').filter({ has: button(page, 'Relink') })).toContainText(
    'view-1.png, view-2.png',
  );
  await answerOpen(elsewhere);
  await button(page, 'Relink').click();
  await expect(frameRows(page).locator('canvas')).toHaveCount(5);
  await frameRows(page).first().click();
  await ready(page);
  await expect(stackStatus(page)).toHaveText('Aligned');
  expect(difference(await readPicture(page), before)).toBe(0);
});

test('after the engine dies, the picture comes back and Resume goes on', async ({
  opened: { app, page },
}) => {
  const before = await readPicture(page);
  await makeSolvingEndless(page);
  await button(page, 'Align').click();
  await expect(page.getByRole('table')).toBeVisible();
  process.kill(await enginePid(app), 'SIGKILL');
  const banner = page.getByRole('alert').filter({ has: button(page, 'Resume') });
  await expect(banner).toContainText('engine');
  await button(banner, 'Resume').click();
  await expect(stackStatus(page)).toHaveText('Aligning');
  await button(page, 'Stop').click();
  await ready(page);
  expect(difference(await readPicture(page), before)).toBe(0);
});
