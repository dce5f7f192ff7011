import { join } from 'node:path';
import sharp from 'sharp';
import {
  align,
  button,
  expect,
  picture,
  readPicture,
  ready,
  SIZE,
  stackStatus,
  test,
  type,
} from './support.js';

const sidesOf = (group) =>
  group.getByRole('textbox').evaluateAll((fields) => fields.map((field) => field.value).join(' '));

/** Shows the picture at 100%, and gives a function that drags between two of its pixels. */
async function dragger(page) {
  await button(page, '1:1').click();
  const { box } = await readPicture(page);
  const canvas = await picture(page).boundingBox();
  const moveTo = ([x, y]) => page.mouse.move(canvas.x + box.left + x, canvas.y + box.top + y, { steps: 2 });
  return async (from, to, key) => {
    await moveTo(from);
    await page.mouse.down();
    await moveTo(to);
    if (key) await page.keyboard.press(key);
    await page.mouse.up();
  };
}

test('the working area is drawn, moved, resized, typed and taken from the view', async ({
  opened: { page },
}) => {
  const area = page.getByRole('group', { name: 'Sides of the working area' });
  const expectSides = (sides) => expect.poll(() => sidesOf(area)).toBe(sides);
  const drag = await dragger(page);
  const corner = await picture(page).boundingBox();
  const { box } = await readPicture(page);
  const clip = { x: corner.x + box.left + 5, y: corner.y + box.top + 5, width: 20, height: 20 };
  const cornerBrightness = async () =>
    (await sharp(await page.screenshot({ clip })).stats()).channels[1].mean;
  const undimmed = await cornerBrightness();

  await button(page, 'Draw the working area').click();
  await drag([250, 200], [50, 40]);
  await expectSides('50 40 250 200');
  expect(await cornerBrightness()).toBeLessThan(0.7 * undimmed);
  await drag([100, 100], [130, 250]);
  await expectSides('80 140 280 300');
  await drag([80, 140], [60, 30]);
  await expectSides('60 30 280 300');
  await drag([100, 100], [150, 100], 'Escape');
  await expectSides('60 30 280 300');

  await type(area.getByLabel('Right'), 401);
  await expect(area.getByRole('alert')).toHaveText('The picture is only 400 × 300 pixels.');
  await type(area.getByLabel('Right'), 20);
  await expect(area.getByRole('alert')).toHaveText('Right must be greater than left.');
  await type(area.getByLabel('Right'), 390);
  await page.reload();
  await ready(page);
  await expectSides('60 30 390 300');

  for (const key of '1+++') await page.keyboard.press(key);
  await expect(page.getByTestId('zoom')).toHaveText('400%');
  await button(page.getByRole('region', { name: 'Working area' }), 'Use view').click();
  const [left, top, right, bottom] = (await sidesOf(area)).split(' ').map(Number);
  expect(Math.abs(right - left - corner.width / 4)).toBeLessThan(2);
  expect(Math.abs(bottom - top - corner.height / 4)).toBeLessThan(2);
  await button(page, 'Clear the working area').click();
  await expectSides('   ');
});

test('an ignored area, or a mask, keeps what moves on its own out of the alignment', async ({
  launch,
  stack,
  folder,
}) => {
  // Most of the second frame has not moved; the strip at its right has, by 9 pixels.
  const [mixed, mask] = [join(folder, 'mixed.png'), join(folder, 'mask.png')];
  const still = { left: 0, top: 0, width: 270, height: SIZE.height };
  await sharp(stack[1])
    .composite([{ input: await sharp(stack[0]).extract(still).toBuffer(), left: 0, top: 0 }])
    .toFile(mixed);
  await sharp({ create: { ...still, channels: 3, background: 'black' } })
    .extend({ right: SIZE.width - still.width, background: 'white' })
    .toFile(mask);
  const { page, answerOpen } = await launch({ args: [stack[0], mixed] });
  await ready(page);
  const alignedShift = async () => {
    await align(page);
    const text = await page.getByRole('row').last().getByRole('cell').first().textContent();
    await button(page, 'Settings').click();
    return Math.abs(Math.round(Number(text.replace('−', '-'))));
  };
  await page.getByLabel('Motion', { exact: true }).selectOption('translation');
  expect(await alignedShift()).toBe(0);

  const drag = await dragger(page);
  await button(page, 'Draw an area to ignore').click();
  await drag([-10, -10], [270, 320]);
  await expect.poll(() => sidesOf(page.getByRole('group', { name: 'Ignored area 1' }))).toBe('0 0 270 300');
  await expect(stackStatus(page)).toHaveText('Out of date');
  expect(await alignedShift()).toBe(9);

  await button(page, 'Remove ignored area 1').click();
  await answerOpen(mask);
  await button(page, 'Mask…').click();
  await expect(page.getByText('mask.png')).toBeVisible();
  expect(await alignedShift()).toBe(9);
});

test('advanced settings are folded away, explained and checked', async ({ opened: { page } }) => {
  const iterations = page.getByLabel('Iterations');
  await expect(iterations).toBeHidden();
  await page.getByText('Advanced').click();
  for (const name of ['Motion', 'Levels', 'Iterations', 'Threshold']) {
    await expect(page.getByLabel(name, { exact: true })).toHaveAccessibleDescription(/\w+ \w+ \w+/);
  }
  const usual = await iterations.inputValue();
  for (const [text, problem] of [
    ['0', 'at least 1'],
    ['5000', 'at most 1000'],
    ['2.5', 'a whole number'],
    ['many', 'a number'],
  ]) {
    await type(iterations, text);
    await expect(iterations).toHaveAccessibleDescription(`Must be ${problem}. Still using ${usual}.`);
  }
  await type(iterations, 7);
  await type(page.getByLabel('Threshold'), '0,05');
  await page.reload();
  await expect(iterations).toHaveValue('7');
  await expect(page.getByLabel('Threshold')).toHaveValue('0.05');
  await button(page, 'Restore the defaults').click();
  await expect(iterations).toHaveValue(usual);
});
