import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { send } from '../../support/bridge.js';
import { paint, saveTiff, toSharp } from '../../support/images.js';
import {
  align,
  button,
  clickMenu,
  expect,
  picture,
  readCanvas,
  readPicture,
  ready,
  SHIFTS,
  SIZE,
  test,
} from './support.js';

const middleOf = ({ at, width, height }, dx = 0) =>
  [0, 1, 2].map((channel) => at((width >> 1) + dx, height >> 1, channel));

async function pointAt(page, x, y, size) {
  const { box, width } = await readPicture(page);
  const bounds = await picture(page).boundingBox();
  const scale = ((box.right - box.left) / size.width) * (bounds.width / width);
  await page.mouse.move(bounds.x + box.left + (x + 0.5) * scale, bounds.y + box.top + (y + 0.5) * scale);
}

test('a large frame shows fine colour at 100%, once the view rests', async ({ launch, folder }) => {
  // Red and green lines of about one brightness.
  const line = paint(2, 1, 3, Uint8Array, (x, _, channel) => (x ? [30, 130, 40] : [230, 30, 40])[channel]);
  const tile = await toSharp(line).png().toBuffer();
  const paths = ['a', 'b'].map((name) => join(folder, `${name}.png`));
  const blank = { create: { width: 2400, height: 1800, channels: 3, background: 'black' } };
  for (const input of paths)
    await sharp(
      await sharp(blank)
        .composite([{ input: tile, tile: true }])
        .png()
        .toBuffer(),
    )
      .removeAlpha()
      .toFile(input);
  const { app, page } = await launch({ args: paths });
  await ready(page);
  await clickMenu(app, 'zoom-actual');
  const redContrast = async () => {
    const shown = await readPicture(page);
    return Math.abs(middleOf(shown)[0] - middleOf(shown, 1)[0]);
  };
  await expect.poll(redContrast).toBeGreaterThan(190);
});

test('a frame and its merge are shown in the colours that their profile means', async ({
  launch,
  folder,
}) => {
  const colour = [200, 90, 40];
  const paths = ['a', 'b'].map((name) => join(folder, `${name}.png`));
  const speckled = paint(200, 150, 3, Uint8Array, (x, y, channel) =>
    Math.abs(x - 100) < 30 ? colour[channel] : (x * y * 37) % 251,
  );
  for (const path of paths) await toSharp(speckled).withIccProfile('p3').toFile(path);
  const stored = (await sharp(paths[0], { ignoreIcc: true }).raw().toBuffer()).subarray(300, 303);
  expect(Math.abs(stored[2] - colour[2])).toBeGreaterThan(10);
  const { page } = await launch({ args: paths });
  await ready(page);
  const error = async () =>
    Math.max(...middleOf(await readPicture(page)).map((value, channel) => Math.abs(value - colour[channel])));
  expect(await error()).toBeLessThan(4);
  await send(page, 'set-merge', { merge: { kind: 'mean' } });
  await send(page, 'merge');
  await button(page, 'Merged').click();
  await expect(page.getByTestId('picture-name')).toHaveText('Average');
  expect(await error()).toBeLessThan(4);
});

test('the pointer tells a file’s own value, and the histogram its range', async ({ launch, folder }) => {
  const size = { width: 64, height: 48 };
  const frame = (offset) => paint(64, 48, 1, Uint16Array, (x, y) => offset + 50 * x + y);
  const { page } = await launch({ args: [saveTiff(join(folder, 'cells.tif'), frame(7), frame(300))] });
  await ready(page);
  await pointAt(page, 20, 9, size);
  await expect(page.getByTestId('pixel-value')).toHaveText('20, 91016');
  await page.keyboard.press('ArrowRight');
  await expect(page.getByTestId('pixel-value')).toHaveText('20, 91309');
  await button(page, 'Histogram').click();
  await expect(page.getByRole('figure', { name: 'Histogram' })).toHaveText('04095');
  await expect(page.getByTestId('pixel-value')).toBeHidden();
});

test('the pointer follows the alignment into the frame, and the mask is drawn', async ({
  opened,
  folder,
}) => {
  const { page, answerOpen } = opened;
  await align(page);
  await page
    .getByRole('option', { name: /view-2/ })
    .first()
    .click();
  await button(page, 'Before').click();
  await pointAt(page, 200, 150, SIZE);
  await expect(page.getByTestId('pixel-value')).toContainText('200, 150');
  await page.keyboard.press('b');
  await expect(page.getByTestId('pixel-value')).toContainText(`${200 + SHIFTS[1][0]}, ${150 + SHIFTS[1][1]}`);

  mkdirSync(join(folder, 'masks'));
  const mask = join(folder, 'masks/left.png');
  await toSharp(paint(SIZE.width, SIZE.height, 1, Uint8Array, (x) => 255 * Number(x >= 100))).toFile(mask);
  await answerOpen(mask);
  await send(page, 'choose-mask');
  const hidden = async () => (await readCanvas(page.getByTestId('mask'))).box;
  await expect.poll(hidden).toEqual({ left: 0, top: 0, right: 100, bottom: SIZE.height });
  await send(page, 'clear-mask');
  await expect(page.getByTestId('mask')).toBeHidden();
});

test('Help opens the manual, whose links stay in it', async ({ launch }) => {
  const { app, page } = await launch();
  await button(page, 'Open folder').waitFor();
  await clickMenu(app, 'show-manual');
  const manual = page.getByRole('dialog', { name: 'Manual' });
  await expect(manual.getByRole('heading', { name: 'Guide' })).toBeVisible();
  await button(manual, 'Merging').click();
  await manual.getByRole('link', { name: 'align', exact: true }).click();
  await expect(manual.getByRole('heading', { name: 'align', exact: true })).toBeInViewport();
  await expect(manual.getByRole('cell', { name: '--model NAME' })).toBeVisible();
});
