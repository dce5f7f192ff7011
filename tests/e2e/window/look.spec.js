import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { idle, PAUSE, send, stateOf, until } from '../../support/bridge.js';
import {
  distance,
  meanOver,
  merged,
  readAtActualSize,
  readFile,
  sampleIn,
  savePicture,
} from './picture-support.js';
import { button, dropFiles, expect, picture, readPicture, ready, test as base, type } from './support.js';

const slider = (page, name) => page.getByRole('slider', { name, exact: true });
const number = (page, name) => page.getByRole('textbox', { name: `${name}, as a number` });
const stored = (path) => JSON.parse(readFileSync(path, 'utf8'));

const test = base.extend({
  /** This is the app with a fused bracket on show. */
  fused: async ({ launch, folder }, provide) => {
    const { directory } = await sampleIn(folder, 'bracket', { frames: 3 });
    const launched = await launch({ args: [directory] });
    await ready(launched.page);
    await button(launched.page, 'Fuse exposures').click();
    await provide({ ...launched, state: await merged(launched.page) });
  },
});

/** Gives a function that tells every job and every status of the picture from now on. */
async function watchMerging(page) {
  await page.evaluate(() => {
    window.seen = new Set();
    window.stillstack.onState(({ job, merged }) => {
      if (job) window.seen.add(job.kind);
      if (merged) window.seen.add(merged.status);
    });
  });
  return () => page.evaluate(() => [...window.seen]);
}

/** Drags a slider from its middle to a share of its width, and keeps hold of it. */
async function hold(page, name, share) {
  await slider(page, name).hover();
  const { x, y, width, height } = await slider(page, name).boundingBox();
  await page.mouse.down();
  await page.mouse.move(x + share * width, y + height / 2, { steps: 6 });
}

test('the picture follows a held slider without merging, and the drag is one step of Undo', async ({
  fused,
}) => {
  const { page, state } = fused;
  const plain = await readAtActualSize(page);
  const seen = await watchMerging(page);
  await hold(page, 'Exposure', 0.65);
  const canvas = await readPicture(page);
  const held = { at: (x, y, channel) => canvas.at(plain.left + x, plain.top + y, channel) };
  expect(meanOver(held.at)).toBeGreaterThan(meanOver(plain.at) + 15);
  expect((await stateOf(page)).merge).toEqual(state.merge);
  await expect(number(page, 'Exposure')).toHaveValue(/^\+1\.\d\d$/);

  await page.mouse.up();
  await until(page, ({ merge }) => merge.exposure > 1);
  expect(distance(await readAtActualSize(page), held)).toBe(0);
  expect(await send(page, 'undo')).toMatchObject({ merged: state.merged, history: { undo: null } });
  expect(distance(await readAtActualSize(page), plain)).toBe(0);
  await send(page, 'redo');
  expect(distance(await readAtActualSize(page), held)).toBe(0);

  await slider(page, 'Exposure').dblclick();
  await expect(number(page, 'Exposure')).toHaveValue('0.00');
  expect(distance(await readAtActualSize(page), plain)).toBe(0);
  expect(await seen()).toEqual(['whole']);
});

test('the look is set by keys and by typing, and is kept with the stack', async ({ fused, folder }) => {
  const { page, answerSave, state } = fused;
  await button(page, 'Frame').click();
  await slider(page, 'Shadows').focus();
  for (let repeat = 0; repeat < 3; repeat++) await page.keyboard.down('ArrowRight');
  await page.keyboard.up('ArrowRight');
  await expect(button(page, 'Merged')).toHaveAttribute('aria-pressed', 'true');
  await until(page, ({ merge }) => merge.shadows === 3);
  expect((await send(page, 'undo')).merge).toEqual(state.merge);
  await page.keyboard.press('Shift+ArrowLeft');
  await expect(slider(page, 'Shadows')).toHaveAttribute('aria-valuetext', '−10');
  await page.keyboard.press('Delete');
  await expect(button(page, 'Reset the look')).toBeDisabled();

  await type(number(page, 'Exposure'), '−0,33');
  await type(number(page, 'Saturation'), 500);
  await type(number(page, 'Saturation'), 'much');
  await expect(number(page, 'Saturation')).toHaveValue('+100');
  await page.getByLabel('Make').selectOption('radiance');
  await merged(page, state);
  const project = join(folder, 'look.stillstack');
  await answerSave(project);
  await send(page, 'save-project');
  expect(stored(project)).toMatchObject({
    version: 3,
    merge: { kind: 'radiance', exposure: -0.33, saturation: 100 },
  });

  await button(page, 'Reset the look').click();
  await expect(number(page, 'Exposure')).toHaveValue('0.00');
  await send(page, 'undo');
  await page.getByLabel('Make').selectOption('mean');
  await expect(slider(page, 'Exposure')).toBeHidden();
  expect((await until(page, ({ merge }) => merge.kind === 'mean')).merge.exposure).toBeUndefined();
});

test('a look that is set during a merge lets that merge finish', async ({ launch, folder }) => {
  const { directory } = await sampleIn(folder, 'bracket', { frames: 3, width: 1200, height: 900 });
  const { page } = await launch({ args: [directory] });
  await ready(page);
  const pausing = until(page, ({ job }) => job?.kind === 'merge', PAUSE);
  await button(page, 'Fuse exposures').click();
  await pausing;
  await until(page, ({ job }) => job?.status === 'paused');
  const seen = await watchMerging(page);
  await button(page, 'Picture').click();
  await type(number(page, 'Shadows'), 40);
  await until(page, ({ merge }) => merge.shadows === 40);
  await button(page, 'Resume').click();
  await merged(page);
  expect(await seen()).not.toContain('outdated');
});

test('what is saved has the look on show, and no tint for ghosts', async ({ fused, folder }) => {
  const { page, dialogsShown, state } = fused;
  await type(number(page, 'Highlights'), -60);
  await type(number(page, 'Local contrast'), 50);
  const shown = await readAtActualSize(page);
  await page.getByLabel('Show where ghosts were removed').check();
  expect(distance(await readAtActualSize(page), shown)).toBeGreaterThan(0.1);
  await savePicture(fused, join(folder, 'fused.png'));
  expect(distance(await readFile(join(folder, 'fused.png')), shown)).toBeLessThan(1);

  await page.getByLabel('Show where ghosts were removed').uncheck();
  await page.getByLabel('Make').selectOption('radiance');
  await merged(page, state);
  const toned = await readAtActualSize(page);
  await savePicture(fused, join(folder, 'toned.png'));
  expect(distance(await readFile(join(folder, 'toned.png')), toned)).toBeLessThan(1);
  expect((await dialogsShown()).at(-1).defaultPath).toMatch(/\.jpg$/);

  await page.getByLabel('16 bits').check();
  await page.getByLabel('Add a gain map').check();
  await savePicture(fused, join(folder, 'deep.tif'));
  expect(await sharp(join(folder, 'deep.tif')).metadata()).toMatchObject({ depth: 'ushort' });
  expect(distance(await readFile(join(folder, 'deep.tif')), toned)).toBeLessThan(1.5);
  await savePicture(fused, join(folder, 'bright.jpg'));
  expect(readFileSync(join(folder, 'bright.jpg')).includes('hdrgm')).toBe(true);
});

test('the queue gives its pictures a look, and its file the version that holds one', async ({
  launch,
  folder,
}) => {
  const { directory } = await sampleIn(folder, 'bracket', { frames: 3 });
  const { page, userData } = await launch();
  await button(page, 'Queue').click();
  await page.getByLabel('Make').selectOption('radiance');
  await slider(page, 'Saturation').press('Home');
  await dropFiles(page, page.getByRole('heading', { name: 'Drop folders here' }), [directory]);
  const row = page.getByRole('listitem', { name: 'bracket' });
  await expect(row).toContainText('Adjusted look');
  await button(page, 'Start').click();
  await expect(row).toContainText('Merged 3 frames');
  const { at } = await readFile(join(directory, 'aligned', 'radiance.tif'));
  expect(meanOver(at)).toBeGreaterThan(50);
  expect(meanOver((x, y) => Math.abs(at(x, y, 0) - at(x, y, 2)))).toBeLessThan(0.5);
  expect(stored(join(userData, 'queue.json')).version).toBe(3);
});

test('radiance in a queue of version 2 stays a float TIFF, until a format is chosen anew', async ({
  launch,
  folder,
}) => {
  const { directory } = await sampleIn(folder, 'bracket', { frames: 3 });
  const userData = join(folder, 'app');
  mkdirSync(userData);
  const recipe = { settings: {}, exportOptions: { format: 'jpeg' }, merge: { kind: 'radiance' } };
  const items = [{ id: 'old', name: 'bracket', folder: directory, status: 'waiting', ...recipe }];
  const path = join(userData, 'queue.json');
  writeFileSync(path, JSON.stringify({ version: 2, items, recipe }));
  const first = await launch({ userData });
  expect((await send(first.page, 'queue-start')).queueRecipe.exportOptions.format).toBe('tiff');
  expect(await sharp(join(directory, 'aligned', 'radiance.tif')).metadata()).toMatchObject({
    depth: 'float',
  });
  expect(stored(path).version).toBe(2);
  await send(first.page, 'queue-set-recipe', { id: 'old', recipe });
  await first.app.close();
  expect(stored(path).version).toBe(3);

  await send((await launch({ userData })).page, 'queue-start');
  expect(existsSync(join(directory, 'aligned', 'radiance.jpg'))).toBe(true);
});

test('16 bits that were chosen for another picture leave radiance its floats', async ({
  fused,
  folder,
  launch,
}) => {
  const { app, page, userData, dialogsShown, state } = fused;
  await page.getByLabel('16 bits').check();
  await page.getByLabel('Make').selectOption('radiance');
  await merged(page, state);
  await savePicture(fused, join(folder, 'light.tif'));
  expect((await dialogsShown()).at(-1).defaultPath).toMatch(/\.exr$/);
  expect(await sharp(join(folder, 'light.tif')).metadata()).toMatchObject({ depth: 'float' });
  await page.getByLabel('16 bits with the look').check();
  await savePicture(fused, join(folder, 'light.exr'));
  expect(existsSync(join(folder, 'light.exr'))).toBe(true);
  await app.close();

  const recents = stored(join(userData, 'recents.json'));
  const path = join(folder, 'resumed.tif');
  recents.stacks[0].pending = { kind: 'save', path, options: { deep: true } };
  writeFileSync(join(userData, 'recents.json'), JSON.stringify({ ...recents, version: 2 }));
  const next = await launch({ userData });
  await ready(next.page);
  await idle(next.page);
  await send(next.page, 'resume-interrupted');
  expect(await sharp(path).metadata()).toMatchObject({ depth: 'float' });
});

test('the values under the pointer and the histogram follow the look', async ({ fused, folder }) => {
  const { page, state } = fused;
  const value = page.getByTestId('pixel-value');
  async function expectValuesOfFile(name) {
    await savePicture(fused, join(folder, name));
    const { at } = await readFile(join(folder, name));
    await picture(page).hover();
    await expect(async () => {
      const [x, y, ...samples] = (await value.innerText()).match(/\d+/g).map(Number);
      for (const channel of [0, 1, 2]) expect(Math.abs(samples[channel] - at(x, y, channel))).toBeLessThan(2);
    }).toPass({ timeout: 10_000 });
  }
  await expectValuesOfFile('plain.png');
  await button(page, 'Histogram').click();
  const outline = page.getByRole('figure', { name: 'Histogram' }).locator('path').first();
  const before = await outline.getAttribute('d');
  await hold(page, 'Exposure', 0.65);
  await expect(outline).not.toHaveAttribute('d', before);
  await page.mouse.up();
  await type(number(page, 'Shadows'), 70);
  await expectValuesOfFile('fused.png');

  await page.getByLabel('Make').selectOption('radiance');
  await merged(page, state);
  await expectValuesOfFile('toned.png');
  await expect(page.getByTestId('pixel-light')).toContainText(/\d\.\d/);
});
