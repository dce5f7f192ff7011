import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { UNMOVED } from '#out/messages/alignment.js';
import { resultsOf, send, stateOf, until } from '../../support/bridge.js';
import { runCli } from '../../support/cli.js';
import {
  align,
  button,
  expect,
  frameRows,
  picture,
  readPicture,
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

test('applied transforms, which hold no causes, offer the remedies for their flags', async ({
  opened,
  folder,
}) => {
  const { page, answerOpen } = opened;
  const forParts = ['Allow perspective', 'Correct local motion', 'Ignore what moves', 'Exclude it'];
  const flags = [
    ['Its parts do not agree on one motion: it may be 2.0 px off.', forParts],
    ['No smooth field brings all its parts into register: it may be 2.0 px off.', forParts],
    [
      'It matches the other frames only faintly: it may be 2.0 px off.',
      ['Nudge it', 'Accept it here', 'Exclude it'],
    ],
  ];
  const frames = SHIFTS.map((_, index) => {
    const [reason] = flags[index - 1] ?? [];
    return { file: `view-${index + 1}.png`, ...UNMOVED, ...(reason && { status: 'doubtful', reason }) };
  });
  const path = join(folder, 'transforms.json');
  writeFileSync(path, JSON.stringify({ version: 1, reference: 1, frames }));
  await answerOpen(path);
  await send(page, 'apply-transforms');
  for (const [index, [reason, remedies]] of flags.entries()) {
    await frameRows(page)
      .nth(index + 1)
      .click();
    await expect(page.locator('.rescue')).toContainText(reason);
    await expect(page.getByRole('group', { name: 'Remedies' }).getByRole('button')).toHaveText(remedies);
  }
});

test('the count of flags leads to them, and all that failed can be left unmoved', async ({
  launch,
  stack,
  folder,
}) => {
  const blanks = ['view-6.png', 'view-7.png'].map((name) => join(folder, name));
  for (const path of blanks)
    await sharp({ create: { ...SIZE, channels: 3, background: 'gray' } }).toFile(path);
  const { page } = await launch({ args: [...stack, ...blanks] });
  await ready(page);
  await button(page, 'Average').click();
  const leftOut = page.getByRole('alert').filter({ hasText: 'left out of the picture' });
  await expect(leftOut).toHaveCount(2);

  await button(page, '2 flagged').click();
  await button(page, 'Leave the 2 failed unmoved').click();
  await expect(page.getByRole('heading', { name: '7 frames aligned, 2 by hand' })).toBeVisible();
  await until(page, ({ merged }) => merged.status === 'whole' && merged.warnings.length === 0);
});

test('a stack in which nothing matches can be merged as it lies, the reference too', async ({
  launch,
  folder,
}) => {
  const files = [60, 100, 140].map((gray) => [join(folder, `${gray}.png`), { r: gray, g: gray, b: gray }]);
  for (const [path, background] of files)
    await sharp({ create: { ...SIZE, channels: 3, background } }).toFile(path);
  const { page } = await launch({ args: [folder] });
  await ready(page);
  await page.getByLabel('Kind of stack').selectOption('microscopy');
  await align(page);
  await button(page, 'Leave all frames unmoved').click();
  await expect(page.getByRole('heading', { name: '3 frames aligned, 3 by hand' })).toBeVisible();

  await send(page, 'set-merge', { merge: { kind: 'mean' } });
  expect((await send(page, 'merge')).merged).toMatchObject({ status: 'whole', warnings: [] });
  const { at, width, height } = await readPicture(page);
  expect(at(width >> 1, height >> 1)).toBe(100);
});
