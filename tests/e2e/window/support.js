import { join } from 'node:path';
import sharp from 'sharp';
import { dropOnWindow } from '../../support/bridge.js';
import { test as base, expect as plainExpect } from '../../support/electron.js';
import { makeSample } from '../../support/sample.js';

/** The benchmark and the screenshot run outside the test runner, and need its patience too. */
export const expect = plainExpect.configure({ timeout: 30_000 });

export const shiftBy = (x, y) => [
  [1, 0, x],
  [0, 1, y],
  [0, 0, 1],
];

export const SHIFTS = [
  [0, 0],
  [9, -6],
  [-7, 5],
  [4, 11],
  [-10, -8],
];

export const SIZE = { width: 400, height: 300 };

export const button = (scope, name) => scope.getByRole('button', { name, exact: true });
export const picture = (page) => page.getByRole('img', { name: 'Picture' });
export const frameRows = (page) => page.getByRole('listbox', { name: 'Frames' }).getByRole('option');
export const stackStatus = (page) => page.getByTestId('stack-status');
export const pictureName = (page) => page.getByTestId('picture-name');

/** Resolves when the stack is loaded and the viewer shows what was last asked of it. */
export async function ready(page) {
  await expect(button(page, 'Align')).toBeEnabled();
  await expect(pictureName(page)).toBeVisible();
  await expect(picture(page)).toHaveAttribute('aria-busy', 'false');
}

/** Aligns, and goes back from the view that shows the change to one frame. */
export async function align(page) {
  await button(page, 'Align').click();
  await expect(stackStatus(page)).toHaveText('Aligned');
  await expect(button(page, 'Align')).toBeEnabled();
  await button(page, 'Frame').click();
  await button(page, 'After').click();
  await ready(page);
}

export async function type(field, text) {
  await field.fill(String(text));
  await field.press('Enter');
}

/** Asks for more iterations than any test waits for. */
export async function makeSolvingEndless(page) {
  await button(page, 'Settings').click();
  if (!(await page.getByLabel('Iterations').isVisible())) await page.getByText('Advanced').click();
  await type(page.getByLabel('Iterations'), 1000);
  await type(page.getByLabel('Threshold'), 1e-300);
  await page.getByLabel('Threshold').blur();
}

export async function resize({ app, page }, width, height) {
  await app.evaluate(
    ({ BrowserWindow }, size) => BrowserWindow.getAllWindows()[0].setSize(...size),
    [width, height],
  );
  await page.waitForFunction((outer) => innerWidth <= outer && innerWidth > outer - 40, width);
}

export const clickMenu = (app, id) =>
  app.evaluate(({ Menu }, item) => Menu.getApplicationMenu().getMenuItemById(item).click(), id);

/** The pixels of a canvas, green unless asked otherwise, and the box of the opaque ones. */
export async function readCanvas(canvas) {
  const url = await canvas.evaluate((element) => element.toDataURL());
  const { data, info } = await sharp(Buffer.from(url.split(',')[1], 'base64'))
    .ensureAlpha()
    .raw()
    .toBuffer({ resolveWithObject: true });
  const { width, height } = info;
  const box = { left: width, top: height, right: 0, bottom: 0 };
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      if (data[4 * (y * width + x) + 3] < 255) continue;
      box.left = Math.min(box.left, x);
      box.top = Math.min(box.top, y);
      box.right = Math.max(box.right, x + 1);
      box.bottom = Math.max(box.bottom, y + 1);
    }
  }
  return { width, height, box, at: (x, y, channel = 1) => data[4 * (y * width + x) + channel] };
}

export async function readPicture(page) {
  await expect(picture(page)).toHaveAttribute('aria-busy', 'false');
  return readCanvas(picture(page));
}

/** The mean of `measure(x, y)` over the square of 160 pixels in the middle of a picture. */
export function meanInMiddle({ width, height }, measure) {
  let sum = 0;
  for (let y = -80; y < 80; y++)
    for (let x = -80; x < 80; x++) sum += measure((width >> 1) + x, (height >> 1) + y);
  return sum / 160 ** 2;
}

export const difference = (first, second) =>
  meanInMiddle(first, (x, y) => Math.abs(first.at(x, y) - second.at(x, y)));

export const test = base.extend({
  /** Five views of one scene in one light, moved by `SHIFTS`: aligned, they are equal. */
  stack: async ({ folder }, provide) => {
    const margin = 16;
    const scene = {
      width: SIZE.width + 2 * margin,
      height: SIZE.height + 2 * margin,
      frames: 2,
      format: 'png',
    };
    const [{ path }] = (await makeSample(join(folder, '.scene'), scene)).frames;
    const files = SHIFTS.map((_, index) => join(folder, `view-${index + 1}.png`));
    for (const [index, [x, y]] of SHIFTS.entries()) {
      await sharp(path)
        .extract({ left: margin - x, top: margin - y, ...SIZE })
        .toFile(files[index]);
    }
    await provide(files);
  },
  /** The app, with `stack` loaded. */
  opened: async ({ launch, stack }, provide) => {
    const launched = await launch({ args: stack });
    const errors = [];
    launched.page.on('pageerror', (error) => errors.push(error.message));
    await ready(launched.page);
    await provide(launched);
    expect(errors).toEqual([]);
  },
});

export async function dropFiles(page, target, files) {
  const { x, y, width, height } = await target.boundingBox();
  await dropOnWindow(page, files, { x: x + width / 2, y: y + height / 2 });
}
