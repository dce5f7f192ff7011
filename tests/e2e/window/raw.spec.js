import { copyFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { idle, send, until } from '../../support/bridge.js';
import { runCli } from '../../support/cli.js';
import { meanOver, merged, readAtActualSize, readFile, sampleIn, savePicture } from './picture-support.js';
import { rawStackIn } from './raw-support.js';
import { button, expect, frameRows, ready, SIZE, test, type } from './support.js';

/** This is 0 for gray, and more for orange. */
const warmthOf = ({ at }) => meanOver((x, y) => at(x, y, 0) - at(x, y, 2));
const offered = async ({ dialogsShown }) =>
  (await dialogsShown()).at(-1).filters.flatMap(({ extensions }) => extensions);

test('the merged picture follows its white balance, which outlasts a change of kind', async ({
  launch,
  folder,
}) => {
  const { page } = await launch({ args: [await rawStackIn(folder, [-2, 0, 2])] });
  await ready(page);
  await button(page, 'Fuse exposures').click();
  const asShot = await merged(page);
  expect(Math.abs(warmthOf(await readAtActualSize(page)))).toBeLessThan(4);

  await page.getByLabel('White balance').selectOption('Daylight');
  const inDaylight = await merged(page, asShot);
  expect(warmthOf(await readAtActualSize(page))).toBeGreaterThan(40);

  await page.getByLabel('White balance').selectOption('Temperature');
  const inFlash = await merged(page, inDaylight);
  await type(page.getByLabel('Kelvin'), 100);
  await expect(page.getByText('Must be at least 2000. Still using 5500.')).toBeVisible();
  await type(page.getByLabel('Kelvin'), 2856);
  const underBulb = await merged(page, inFlash);
  expect(Math.abs(warmthOf(await readAtActualSize(page)))).toBeLessThan(4);

  await page.getByLabel('Make').selectOption('radiance');
  const radiance = await merged(page, underBulb);
  await type(page.getByLabel('Exposures', { exact: true }), '-1 2/3, 0, 2⅓');
  expect((await merged(page, radiance)).merge).toMatchObject({ whiteBalance: 2856, ev: [-5 / 3, 0, 7 / 3] });
  await expect(page.getByLabel('Exposures', { exact: true })).toHaveValue('-1 2/3, 0, 2 1/3');
  expect((await send(page, 'set-kind', { kind: 'burst' })).merge).toMatchObject({
    kind: 'mean',
    whiteBalance: 2856,
  });
  expect((await send(page, 'set-sphere')).merge).toMatchObject({ kind: 'normals', whiteBalance: 2856 });
});

test('the white balance of copies shows for RAW frames and in the queue, and leaves other stacks alone', async ({
  launch,
  folder,
}) => {
  const { page, answerOpen } = await launch({ args: [await rawStackIn(folder)] });
  await ready(page);
  await send(page, 'align');
  await page.getByRole('button', { name: /^Export/ }).click();
  await expect(page.getByRole('dialog').getByLabel('White balance')).toHaveValue('daylight');
  await page.getByRole('dialog').getByLabel('White balance').selectOption('As shot');
  await page.getByLabel('Format').selectOption('jpeg');
  await answerOpen(join(folder, 'copies'));
  await button(page, 'Choose folder and export').click();
  await until(page, ({ lastExport, job }) => lastExport && !job);
  expect(Math.abs(warmthOf(await readFile(join(folder, 'copies', 'shot-1.jpg'))))).toBeLessThan(4);

  await answerOpen((await sampleIn(folder, 'focus', { frames: 3 })).directory);
  await send(page, 'open-folder');
  await send(page, 'set-merge', { merge: { kind: 'focus', whiteBalance: 3000 } });
  expect((await send(page, 'merge')).merged.warnings.join()).not.toContain('white balance');
  await page.getByRole('button', { name: /^Export/ }).click();
  await expect(page.getByLabel('Borders')).toBeVisible();
  await expect(page.getByLabel('White balance')).toHaveCount(0);
  await answerOpen(join(folder, 'plain'));
  await button(page, 'Choose folder and export').click();
  const { notices, exportOptions } = await until(page, ({ lastExport, job }) => lastExport && !job);
  expect([notices, exportOptions.whiteBalance]).toEqual([[], 'shot']);

  await page.getByRole('button', { name: /^Queue/ }).click();
  await expect(page.getByLabel('White balance')).toHaveValue('shot');
  await page.getByLabel('Make').selectOption('mean');
  await page.getByLabel('White balance').selectOption('Daylight');
  await until(page, ({ queueRecipe }) => queueRecipe?.merge?.whiteBalance === 'daylight');
  await answerOpen(join(folder, 'raw'), join(folder, 'focus'));
  await send(page, 'queue-add');
  const { queue, log } = await send(page, 'queue-start');
  expect(queue.map(({ status }) => status)).not.toContain('failed');
  expect(log.filter(({ text }) => text.includes('white balance'))).toEqual([]);
  expect(warmthOf(await readFile(join(folder, 'raw', 'aligned', 'mean.jpg')))).toBeGreaterThan(40);
});

test('a project of RAW frames keeps both white balances, and so does its autosave', async ({
  launch,
  folder,
}) => {
  const first = await launch({ args: [await rawStackIn(folder)] });
  const { exportOptions } = await idle(first.page);
  await send(first.page, 'set-export-options', { options: { ...exportOptions, whiteBalance: 'shot' } });
  await send(first.page, 'set-merge', { merge: { kind: 'mean', whiteBalance: 3200 } });
  const project = join(folder, 'raw.stillstack');
  await first.answerSave(project);
  await send(first.page, 'save-project');
  await first.app.close();

  const { app, page, userData } = await launch({ args: [project] });
  await ready(page);
  const { stack, ...opened } = await idle(page);
  expect(opened).toMatchObject({ exportOptions: { whiteBalance: 'shot' }, merge: { whiteBalance: 3200 } });
  await send(page, 'align');
  await app.close();
  for (const path of [project, join(userData, 'autosave', `${stack.id}.stillstack`)])
    expect(JSON.parse(readFileSync(path, 'utf8'))).toMatchObject({
      version: 3,
      exportSettings: { whiteBalance: 'shot' },
      merge: { whiteBalance: 3200 },
    });
});

test('RAW frames are saved as a DNG, with a depth map beside it', async ({ launch, folder }) => {
  const launched = await launch({ args: [await rawStackIn(folder)] });
  const { page } = launched;
  await ready(page);
  await page.getByLabel('Make').selectOption('focus');
  await button(page, 'Stack focus').click();
  await merged(page);
  await page.getByLabel('Also save the depth map').check();
  for (const deep of [false, true]) {
    await page.getByLabel('16 bits').setChecked(deep);
    await savePicture(launched, join(folder, `${deep}.dng`));
    expect(await offered(launched)).toContain('dng');
    expect(await sharp(join(folder, `${deep}-depth.png`)).metadata()).toMatchObject({
      ...SIZE,
      channels: 1,
      depth: 'ushort',
    });
  }
  expect(readFileSync(join(folder, 'true.dng')).equals(readFileSync(join(folder, 'false.dng')))).toBe(true);
});

test('of pairs the JPEGs are taken and the RAW files offered, and neither is ever replaced', async ({
  launch,
  folder,
}) => {
  const directory = await rawStackIn(folder);
  await runCli([
    'align',
    directory,
    '--save-imgs',
    '--format',
    'png',
    '--out-dir',
    join(folder, 'developed'),
  ]);
  // Encoding them anew drops the mark that tells our copies from a camera's files.
  for (const name of ['shot-1', 'shot-2', 'shot-3'])
    await sharp(join(folder, 'developed', `${name}.png`))
      .jpeg()
      .toFile(join(directory, `${name}.JPG`));
  await runCli(['merge', 'mean', directory, '--out', join(directory, 'earlier.png')]);
  const partner = join(directory, 'shot-2.JPG');
  const before = readFileSync(partner);

  const launched = await launch();
  const { page, answerOpen, answerSave } = launched;
  await answerOpen(directory);
  await button(page, 'Open folder').click();
  await expect(page.getByRole('status').filter({ hasText: 'left out 3 RAW files' })).toBeVisible();
  await expect(page.getByRole('status').filter({ hasText: 'Left out earlier.png' })).toBeVisible();
  await idle(page);
  await send(page, 'merge');
  await answerSave();
  await send(page, 'save-picture');
  expect(await offered(launched)).not.toContain('dng');

  await button(page, 'Open the RAW files').click();
  await expect(frameRows(page).first()).toContainText('shot-1.dng');
  const { stack } = await idle(page);
  await expect(button(page, 'Open the RAW files')).toHaveCount(0);
  await answerOpen(...['shot-1.dng', 'shot-1.JPG'].map((name) => join(directory, name)));
  expect((await send(page, 'add-frames')).frames).toHaveLength(3);
  await send(page, 'merge');
  await send(page, 'close-stack');
  await send(page, 'open-recent', { id: stack.id });
  await answerSave(partner);
  expect((await send(page, 'save-picture')).notices.at(-1)).toMatchObject({
    level: 'error',
    text: expect.stringContaining('is an input'),
  });
  expect(readFileSync(partner).equals(before)).toBe(true);

  // A picture of our own is no partner, whatever its name.
  const namesake = join(directory, 'shot-1.png');
  copyFileSync(join(directory, 'earlier.png'), namesake);
  await answerSave(namesake);
  expect((await send(page, 'save-picture')).lastExport.names).toEqual(['shot-1.png']);

  const recipe = { settings: {}, exportOptions: {}, merge: { kind: 'mean', whiteBalance: 3200 } };
  await send(page, 'queue-set-recipe', { recipe });
  await answerOpen(directory);
  await send(page, 'queue-add');
  expect((await send(page, 'queue-start')).log).toContainEqual(
    expect.objectContaining({ level: 'warning', text: expect.stringContaining('only for RAW frames') }),
  );
});

test('the dialog for opening files lists every format', async ({ launch }) => {
  const launched = await launch();
  await launched.answerOpen();
  await send(launched.page, 'open-files');
  expect(await offered(launched)).toEqual(
    expect.arrayContaining(['hif', 'HIF', 'heif', 'nrw', 'CR3', 'dng', 'jpg', 'lp']),
  );
});
