import { dirname, join } from 'node:path';
import sharp from 'sharp';
import { dropOnWindow, idle, stateOf } from '../../support/bridge.js';
import { meanOver, readFile, sampleIn, savePicture } from './picture-support.js';
import { button, expect, frameRows, pictureName, readCanvas, ready, SIZE, test } from './support.js';

const detail = ({ at }) => meanOver((x, y) => Math.abs(2 * at(x, y) - at(x - 1, y) - at(x + 1, y)));
const wellExposed = ({ at }) => meanOver((x, y) => Number(at(x, y) > 25 && at(x, y) < 250));

for (const [kind, action, quality] of [
  ['focus', 'Stack focus', detail],
  ['bracket', 'Fuse exposures', wellExposed],
]) {
  test(`a dropped ${kind} stack is a saved picture in two clicks`, async ({ launch, folder }) => {
    const { directory, frames } = await sampleIn(folder, kind, { frames: kind === 'focus' ? 5 : 3 });
    const launched = await launch();
    const { page, dialogsShown } = launched;
    await button(page, 'Open folder').waitFor();
    await dropOnWindow(page, [directory]);
    await expect(page.getByLabel('Kind of stack')).toHaveValue(kind);
    await expect(page.getByRole('option', { name: /Reference$/, selected: true })).toBeVisible();

    await button(page, action).click();
    await savePicture(launched, join(folder, 'picture.png'));

    expect(dirname((await dialogsShown())[0].defaultPath)).toBe(folder);
    const picture = await readFile(join(folder, 'picture.png'));
    expect(picture).toMatchObject(SIZE);
    for (const { path } of frames) expect(quality(picture)).toBeGreaterThan(quality(await readFile(path)));
  });
}

test('the kind sets motion, reference and main button, and can be changed and undone', async ({
  launch,
  stack,
  folder,
}) => {
  const [blown, dark] = ['a-blown.png', 'z-dark.png'].map((name) => join(folder, name));
  await sharp(stack[0]).linear(6, 60).toFile(blown);
  await sharp(stack[0]).linear(0.06, 0).toFile(dark);
  const { page } = await launch({ args: [blown, ...stack, dark] });
  await ready(page);
  await page.getByLabel('Kind of stack').selectOption('microscopy');
  await expect(page.getByLabel('Motion', { exact: true })).toHaveValue('rigid');
  await expect(page.getByLabel('Make')).toHaveValue('copies');
  await expect(frameRows(page).nth(1)).toHaveAccessibleName('view-1.png Reference');
  await page.getByLabel('Kind of stack').selectOption('focus');
  await expect(button(page, 'Stack focus')).toBeEnabled();
  expect((await stateOf(page)).settings.model).toBe('similarity');
  await button(page, 'Undo').click();
  await expect(page.getByLabel('Kind of stack')).toHaveValue('microscopy');
  await expect(page.getByLabel('Motion', { exact: true })).toHaveValue('rigid');

  const thumbnail = async () => {
    const { at, width, height } = await readCanvas(frameRows(page).last().locator('canvas'));
    return meanOver(at, { left: 0, top: 0, right: width, bottom: height });
  };
  await expect.poll(thumbnail).toBeGreaterThan(5 * meanOver((await readFile(dark)).at));
});

test('after aligning, the view shows the change', async ({ opened: { page } }) => {
  expect((await idle(page)).kind).toEqual({ name: 'burst', isChosen: false });
  await button(page, 'Align').click();
  await expect(pictureName(page)).toHaveText('Mean of 5 frames');
  await expect(button(page, 'Split')).toHaveAttribute('aria-pressed', 'true');
});
