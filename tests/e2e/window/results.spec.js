import { mkdirSync, readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import sharp from 'sharp';
import { makeSample } from '../../support/sample.js';
import {
  align,
  button,
  expect,
  frameRows,
  pictureName,
  readCanvas,
  ready,
  SHIFTS,
  shiftBy,
  SIZE,
  stackStatus,
  test,
} from './support.js';

const resultRows = (page) => page.getByRole('table', { name: 'Results' }).getByRole('row');

async function figuresOf(page, number) {
  await resultRows(page).nth(number).waitFor();
  const cells = await resultRows(page).nth(number).getByRole('cell').allTextContents();
  return cells.map((text) => parseFloat(text.replace('−', '-')));
}

/** How many pixels of a plot are blue, as its first line is. */
async function inkOf(plot) {
  const { width, height, at } = await readCanvas(plot.locator('canvas'));
  let count = 0;
  for (let y = 0; y < height; y++) for (let x = 0; x < width; x++) count += at(x, y, 2) - at(x, y, 0) > 80;
  return count;
}

test('the table and the plots give the motions, and select frames', async ({ launch, folder }) => {
  // Two degrees and 2% about the middle of the picture.
  const [cos, sin] = [1.02 * Math.cos(Math.PI / 90), 1.02 * Math.sin(Math.PI / 90)];
  const [x, y] = [(SIZE.width - 1) / 2, (SIZE.height - 1) / 2];
  const turn = [
    [cos, -sin, x - cos * x + sin * y],
    [sin, cos, y - sin * x - cos * y],
    [0, 0, 1],
  ];
  await makeSample(folder, {
    ...SIZE,
    frames: 6,
    matrices: [...SHIFTS.map((shift) => shiftBy(...shift)), turn],
  });
  const { page } = await launch({ args: [folder] });
  await align(page);
  const near = (value, digits = 0) => expect.closeTo(value, digits);
  expect(await figuresOf(page, 2)).toEqual([near(9), near(-6), near(0), near(1, 2), near(0)]);
  expect(await figuresOf(page, 6)).toEqual([near(0), near(0), near(2), near(1.02, 2), near(0)]);

  await button(page, 'Mean').click();
  await resultRows(page).nth(3).click();
  await expect(pictureName(page)).toHaveText('frame-03.jpg');
  const drift = page.getByRole('figure', { name: 'Drift' });
  await expect.poll(() => inkOf(drift)).toBeGreaterThan(200);
  await expect(resultRows(page).nth(3).getByRole('rowheader')).toContainText('frame-03.jpg');
  await expect(page.getByRole('figure', { name: 'Convergence' })).toBeHidden();
  await page.getByText('How it settled').click();
  await expect.poll(() => inkOf(page.getByRole('figure', { name: 'Convergence' }))).toBeGreaterThan(200);
  const { width } = await drift.boundingBox();
  await drift.click({ position: { x: width - 25, y: 60 } });
  await expect(pictureName(page)).toHaveText('frame-06.jpg');
  await expect(resultRows(page).last()).toHaveAttribute('aria-current', 'true');
});

test('a hopeless frame is flagged, with the reason, and can be excluded', async ({
  launch,
  stack,
  folder,
}) => {
  const black = join(folder, 'view-6.png');
  await sharp({ create: { ...SIZE, channels: 3, background: 'black' } }).toFile(black);
  const { page } = await launch({ args: [...stack, black] });
  await align(page);
  await expect(frameRows(page).last()).toHaveAccessibleName('view-6.png Failed');
  await page.getByRole('list', { name: 'Flagged frames' }).getByRole('button').click();
  await expect(page.getByRole('region', { name: 'Viewer' })).toContainText(/view-6\.png.*Failed\. \w+ \w+/);
  await button(page, 'Exclude flagged').click();
  await expect(frameRows(page).last()).toHaveAccessibleName('view-6.png Excluded');
});

test('export follows its options, and its transforms can be applied to another stack', async ({
  opened,
  stack,
  folder,
}) => {
  const { app, page, answerOpen } = opened;
  await expect(button(page, 'Export')).toBeDisabled();
  await align(page);
  const out = join(folder, 'out');
  mkdirSync(out);
  await button(page, 'Export').click();
  const dialog = page.getByRole('dialog');
  await dialog.getByLabel('Quality').fill('101');
  await button(page, 'Choose folder and export').click();
  await expect(dialog.getByLabel('Quality')).toBeFocused();
  await dialog.getByLabel('Format').selectOption('tiff');
  await dialog.getByLabel('Borders').selectOption('crop');
  await dialog.getByLabel('Transforms').selectOption('json');
  await answerOpen(out);
  await button(page, 'Choose folder and export').click();

  await app.evaluate(
    ({ shell }) =>
      void (shell.showItemInFolder = shell.openPath = async (path) => void (globalThis.revealed = path)),
  );
  await button(page, 'Show in folder').click();
  await expect.poll(() => app.evaluate(() => globalThis.revealed)).toContain(out);
  const copies = readdirSync(out).filter((name) => name.startsWith('view-'));
  expect(copies).toHaveLength(5);
  const { format, width } = await sharp(join(out, copies[0])).metadata();
  expect(format).toBe('tiff');
  expect(width).toBeLessThanOrEqual(SIZE.width - 19);

  const other = join(dirname(out), 'green');
  mkdirSync(other);
  for (const [index, file] of stack.entries())
    await sharp(file)
      .extractChannel(1)
      .toFile(join(other, `view-${index + 1}.png`));
  await answerOpen(other);
  await button(page, 'Open another folder').click();
  await expect(stackStatus(page)).toHaveText('Not aligned');
  await ready(page);
  await button(page, 'Results').click();
  await answerOpen(
    join(
      out,
      readdirSync(out).find((name) => name.endsWith('.json')),
    ),
  );
  await button(page, 'Apply transforms').click();
  await expect(stackStatus(page)).toHaveText('Aligned');
  expect((await figuresOf(page, 4)).slice(0, 2).map(Math.round)).toEqual(SHIFTS[3]);
});
