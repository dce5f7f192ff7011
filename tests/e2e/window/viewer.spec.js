import { join } from 'node:path';
import sharp from 'sharp';
import {
  align,
  button,
  difference,
  expect,
  meanInMiddle,
  picture,
  pictureName,
  readPicture,
  ready,
  SIZE,
  test,
} from './support.js';

const sharpness = (shown) => meanInMiddle(shown, (x, y) => (shown.at(x + 1, y) - shown.at(x, y)) ** 2);
const brightness = (shown) => meanInMiddle(shown, shown.at);

async function after(page, ...keys) {
  for (const key of keys) await page.keyboard.press(key);
  return readPicture(page);
}

test('aligning shows in the frame, the split, the mean and the edges', async ({ opened: { page } }) => {
  await align(page);
  const reference = await after(page, '1');
  const aligned = await after(page, 'ArrowRight');
  await expect(pictureName(page)).toHaveText('view-2.png');
  const photographed = await after(page, 'b');
  expect(difference(aligned, reference)).toBeLessThan(0.5);
  expect(difference(photographed, reference)).toBeGreaterThan(5);

  await button(page, 'Split').click();
  const expectSplitAt = async (border) => {
    const split = await readPicture(page);
    expect(
      meanInMiddle(split, (x, y) =>
        Math.abs(split.at(x, y) - (x < border ? photographed : aligned).at(x, y)),
      ),
    ).toBe(0);
  };
  await expectSplitAt(Math.round(aligned.width / 2));
  const box = await picture(page).boundingBox();
  await page.mouse.move(box.x + box.width / 2, box.y + 100);
  await page.mouse.down();
  await page.mouse.move(box.x + 330, box.y + 100);
  await page.mouse.up();
  await expectSplitAt(330);

  await button(page, 'Mean').click();
  await button(page, 'Before').click();
  const blurry = sharpness(await readPicture(page));
  const crisp = sharpness(await after(page, 'b'));
  expect(crisp).toBeGreaterThan(2 * blurry);
  expect(crisp).toBeGreaterThan(0.9 * sharpness(reference));

  const fringes = (shown) => meanInMiddle(shown, (x, y) => Math.abs(shown.at(x, y, 0) - shown.at(x, y, 2)));
  const matching = await after(page, 'e');
  expect(sharpness(matching)).toBeGreaterThan(100);
  expect(fringes(await after(page, 'b'))).toBeGreaterThan(10 * fringes(matching) + 10);
});

test('fits, zooms at the pointer, pans, and magnifies pixels as squares', async ({
  opened: { page },
  stack,
}) => {
  const fitted = await readPicture(page);
  expect(fitted.box.right - fitted.box.left).toBeGreaterThan(
    0.9 * Math.min(fitted.width, (fitted.height * 4) / 3),
  );

  const file = await sharp(stack[0]).extractChannel(1).raw().toBuffer();
  await button(page, '1:1').click();
  const actual = await readPicture(page);
  const { left, top, right, bottom } = actual.box;
  expect({ width: right - left, height: bottom - top }).toEqual(SIZE);
  expect(
    meanInMiddle(actual, (x, y) => Math.abs(actual.at(x, y) - file[(y - top) * SIZE.width + x - left])),
  ).toBeLessThan(1);

  // Zooming at the picture's corner leaves that corner where it is.
  const box = await picture(page).boundingBox();
  await page.mouse.move(box.x + left, box.y + top);
  await page.mouse.wheel(0, -720);
  await expect(page.getByTestId('zoom')).toHaveText('400%');
  const magnified = await readPicture(page);
  const corner = magnified.box;
  expect(Math.hypot(corner.left - left, corner.top - top)).toBeLessThan(3);
  const original = (x, y) => actual.at(left + ((x - corner.left) >> 2), top + ((y - corner.top) >> 2));
  expect(meanInMiddle(magnified, (x, y) => Math.abs(magnified.at(x, y) - original(x, y)))).toBe(0);

  await page.mouse.down();
  await page.mouse.move(box.x + left - 30, box.y + top + 20, { steps: 3 });
  await page.mouse.up();
  expect((await readPicture(page)).box).toMatchObject({ left: corner.left - 30, top: corner.top + 20 });
  expect((await after(page, 'Shift+ArrowUp')).box.top).toBeGreaterThan(corner.top + 20);
  expect((await after(page, 'f')).box).toEqual(fitted.box);
});

test('shows single pixels of a 24-megapixel frame, and is sent only what is in view', async ({
  launch,
  folder,
}) => {
  const [width, height] = [6000, 4000];
  const stripes = Buffer.alloc(width * height, Buffer.from([40, 220]));
  await sharp(stripes, { raw: { width, height, channels: 1 } })
    .toColourspace('b-w')
    .png({ compressionLevel: 1 })
    .toFile(join(folder, 'stripes.png'));
  const { page } = await launch({ args: [folder] });
  await expect(pictureName(page)).toHaveText('stripes.png');
  await expect.poll(async () => brightness(await readPicture(page))).toBeCloseTo(130, -1);

  await page.evaluate(() => {
    const { putImageData } = OffscreenCanvasRenderingContext2D.prototype;
    window.received = 0;
    OffscreenCanvasRenderingContext2D.prototype.putImageData = function (image, ...place) {
      window.received += image.width * image.height;
      putImageData.call(this, image, ...place);
    };
  });
  const actual = await after(page, '1');
  expect(Math.sqrt(sharpness(actual))).toBeCloseTo(180, -1);
  const received = await page.evaluate(() => window.received);
  expect(received).toBeGreaterThanOrEqual(actual.width * actual.height);
  expect(received).toBeLessThan(3 * actual.width * actual.height);
});

test('flips and plays without a flash, in order and no faster than asked', async ({ opened: { page } }) => {
  await page.evaluate(() => {
    const canvas = document.querySelector('canvas[role="img"]');
    window.refreshes = [];
    requestAnimationFrame(function watch(time) {
      const [, , , alpha] = canvas
        .getContext('2d')
        .getImageData(canvas.width >> 1, canvas.height >> 1, 1, 1).data;
      window.refreshes.push({
        time,
        alpha,
        name: document.querySelector('[data-testid="picture-name"]').textContent,
      });
      requestAnimationFrame(watch);
    });
  });
  await after(page, 'ArrowLeft');
  await expect(pictureName(page)).toHaveText('view-5.png');
  await after(page, 'ArrowRight');

  await page.getByLabel('Frames per second').selectOption('4');
  const start = await page.evaluate(() => window.refreshes.length);
  const changes = async () =>
    (await page.evaluate((from) => window.refreshes.slice(from), start - 1)).filter(
      (now, index, all) => index && now.name !== all[index - 1].name,
    );
  await page.keyboard.press('Space');
  await expect.poll(async () => (await changes()).length).toBeGreaterThan(5);
  await page.keyboard.press('Space');
  await expect(button(page, 'Play')).toHaveAttribute('aria-pressed', 'false');

  const played = (await changes()).slice(0, 6);
  expect(played.map(({ name }) => Number(name[5]))).toEqual([2, 3, 4, 5, 1, 2]);
  expect(played[5].time - played[0].time).toBeGreaterThan(4 * 250);
  expect(await page.evaluate(() => window.refreshes.filter(({ alpha }) => alpha < 255))).toEqual([]);
});

test('brightens dark frames on screen', async ({ launch, stack, folder }) => {
  const dark = join(folder, 'dark.png');
  await sharp(stack[0]).linear(0.15, 0).toFile(dark);
  const { page } = await launch({ args: [dark, stack[0]] });
  await ready(page);
  const plain = brightness(await readPicture(page));
  await page.getByLabel('Display brightness').fill('3');
  expect(brightness(await readPicture(page))).toBeGreaterThan(2 * plain);
  await button(page, 'Reset the brightness').click();
  expect(brightness(await readPicture(page))).toBe(plain);

  const evenDark = brightness(await after(page, 'l'));
  expect(evenDark / brightness(await after(page, 'ArrowRight'))).toBeCloseTo(1, 1);
});
