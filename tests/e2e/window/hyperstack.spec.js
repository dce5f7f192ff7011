import { join } from 'node:path';
import { stateOf } from '../../support/bridge.js';
import { byTifffile, lacksReaders, python } from '../../support/microscopy/index.js';
import {
  align,
  button,
  difference,
  expect,
  frameRows,
  pictureName,
  readPicture,
  ready,
  stackStatus,
  test,
} from './support.js';

test.skip(lacksReaders(), 'needs tifffile');

test('a hyperstack is shown, aligned and excluded by time points, with a choice of channel and slice', async ({
  launch,
  folder,
}) => {
  const path = join(folder, 'cells.tif');
  python(
    `fields = [[cells(90, 128) for _ in range(2)] for _ in range(3)]
save(given, [[[field(4 * t, -3 * t) for field in channels] for channels in fields] for t in range(4)], imagej=True, metadata={"axes": "TZCYX"})`,
    path,
  );
  const { page, answerOpen } = await launch({ args: [path] });
  await ready(page);
  await expect(page.getByRole('heading', { name: '4 time points' })).toBeVisible();
  await expect(page.getByLabel('Align by')).toHaveAccessibleDescription(/^4 times x 3 slices x 2 channels/);

  const first = await readPicture(page);
  await page.getByLabel('Channel shown').selectOption('Channel 2');
  await page.getByLabel('Slice shown').selectOption('Slice 3');
  const other = await readPicture(page);
  await frameRows(page).nth(2).click();
  await expect(pictureName(page)).toHaveText('cells.tif, time 3');
  await expect(page.getByLabel('Slice shown')).toHaveValue('2');
  const drifted = difference(await readPicture(page), other);
  expect(difference(first, other)).toBeGreaterThan(drifted / 2);

  await align(page);
  expect(difference(await readPicture(page), other)).toBeLessThan(drifted / 3);
  await expect(page.getByRole('table', { name: 'Results' })).toHaveAttribute('aria-rowcount', '5');
  await button(page, 'Exclude').click();
  await answerOpen(join(folder, 'out'));
  await page.evaluate(() => window.stillstack.send({ type: 'export' }));
  expect(byTifffile(join(folder, 'out/cells.tif'))[0].series).toMatchObject([
    { axes: 'TZCYX', shape: [3, 3, 2, 128, 128] },
  ]);

  await button(page, 'Settings').click();
  await page.getByLabel('Align by').selectOption('Channel 2');
  await align(page);
  expect((await stateOf(page)).settings.channel).toBe(1);
  await button(page, 'Settings').click();
  await page.getByLabel('Align by').selectOption('Each page by itself');
  await expect(page.getByRole('heading', { name: '24 frames' })).toBeVisible();
  await expect(stackStatus(page)).toHaveText('Out of date');
});
