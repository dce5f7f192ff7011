import { join } from 'node:path';
import sharp from 'sharp';
import { resultsOf, send, stateOf } from '../../support/bridge.js';
import { runCli } from '../../support/cli.js';
import {
  align,
  button,
  expect,
  frameRows,
  picture,
  ready,
  SHIFTS,
  SIZE,
  stackStatus,
  test,
  type,
} from './support.js';

const shiftOf = ({ matrix }) => [matrix[0][2], matrix[1][2]];
const near = (shift, digits = 1) => shift.map((value) => expect.closeTo(value, digits));
const expectResult = (page, index, read) =>
  expect.poll(async () => read(resultsOf(await stateOf(page))[index]));

async function drag(page, from, to) {
  const { x, y, width, height } = await picture(page).boundingBox();
  await page.mouse.move(x + width / 2 + from[0], y + height / 2 + from[1]);
  await page.mouse.down();
  await page.mouse.move(x + width / 2 + to[0], y + height / 2 + to[1], { steps: 3 });
  await page.mouse.up();
}

test('a frame is nudged, turned and refined, and its place outlasts aligning and saving', async ({
  opened,
  folder,
}) => {
  const { page, answerSave } = opened;
  await align(page);
  await expect(button(page, 'Place by hand')).toBeDisabled();
  await frameRows(page).nth(1).click();
  await button(page, '1:1').click();
  await button(page, 'Place by hand').click();
  const [x, y] = SHIFTS[1];

  // A frame that goes right shows what lay further left in it.
  await page.keyboard.press('ArrowRight');
  await page.keyboard.press('Shift+ArrowDown');
  await expectResult(page, 1, shiftOf).toEqual(near([x - 1, y - 10]));
  await drag(page, [0, 0], [3, -13]);
  await expectResult(page, 1, shiftOf).toEqual(near([x - 4, y + 3]));
  await page.keyboard.down('Shift');
  await drag(page, [100, 0], [100, 100]);
  await page.keyboard.up('Shift');
  await expectResult(page, 1, ({ matrix }) => matrix[0][1]).toBeCloseTo(Math.SQRT1_2, 1);
  await page.keyboard.press('ControlOrMeta+z');
  await expectResult(page, 1, shiftOf).toEqual(near([x - 4, y + 3]));
  await page.keyboard.press('Shift+Period');
  await expectResult(page, 1, ({ matrix }) => matrix[0][1]).toBeCloseTo(Math.PI / 180, 3);

  await button(page, 'Refine from here').click();
  await expect(frameRows(page).nth(1)).toHaveAccessibleName('view-2.png Refined');
  await expectResult(page, 1, shiftOf).toEqual(near([x, y]));
  await page.keyboard.press('Shift+ArrowLeft');
  await button(page, 'Done').click();
  await expect(stackStatus(page)).toHaveText('Aligned');

  await frameRows(page).nth(2).click();
  await button(page, 'Use as reference').click();
  await expect(stackStatus(page)).toHaveText('Out of date');
  await align(page);
  const placed = near([x + 10 - SHIFTS[2][0], y - SHIFTS[2][1]]);
  await expectResult(page, 1, shiftOf).toEqual(placed);

  const project = join(folder, 'placed.stillstack');
  await answerSave(project);
  await send(page, 'save-project');
  const { stdout, stderr } = await runCli(['align', project, '--json']);
  expect(shiftOf(JSON.parse(stdout).frames[1])).toEqual(placed);
  expect(stderr).toContain('Placed by hand in the project: view-2.png');
});

test('a failed frame offers its remedies, and every choice can be undone and redone', async ({
  launch,
  stack,
  folder,
}) => {
  const black = join(folder, 'view-6.png');
  await sharp({ create: { ...SIZE, channels: 3, background: 'black' } }).toFile(black);
  const { page } = await launch({ args: [...stack, black] });
  await ready(page);
  const start = await stateOf(page);
  await expect(button(page, 'Undo')).toBeDisabled();
  await page.getByLabel('Motion', { exact: true }).selectOption('translation');
  const left = page.getByRole('group', { name: 'Sides of the working area' }).getByLabel('Left');
  await type(left, 20);
  await left.blur();
  await align(page);

  await frameRows(page).last().click();
  const remedies = page.getByRole('group', { name: 'Remedies' }).getByRole('button');
  await expect(remedies).toHaveText(['Nudge it', 'Leave it unmoved', 'Exclude it']);
  await button(page, 'Nudge it').click();
  await button(page, 'Refine from here').click();
  await expect(page.getByRole('alert')).toContainText('view-6.png matches nothing near this place');
  await button(page, 'Dismiss').click();
  await page.keyboard.press('Escape');
  await button(page, 'Leave it unmoved').click();
  await expect(frameRows(page).last()).toHaveAccessibleName('view-6.png Left unmoved');
  await frameRows(page).nth(3).click();
  await button(page, 'Exclude').click();
  await expect(stackStatus(page)).toHaveText('Out of date');
  const end = await stateOf(page);

  for (let step = 0; step < 2; step++) await button(page, 'Undo').click();
  await expect(frameRows(page).last()).toHaveAccessibleName('view-6.png Failed');
  await expect(stackStatus(page)).toHaveText('Aligned');
  for (let step = 0; step < 2; step++) await button(page, 'Undo').click();
  await expect(button(page, 'Undo')).toBeDisabled();
  expect((await stateOf(page)).settings).toEqual(start.settings);
  for (let step = 0; step < 4; step++) await button(page, 'Redo').click();
  await expect(button(page, 'Redo')).toBeDisabled();
  const { frames, settings, alignment } = await stateOf(page);
  expect({ frames, settings, alignment }).toEqual({
    frames: end.frames,
    settings: end.settings,
    alignment: end.alignment,
  });
});
