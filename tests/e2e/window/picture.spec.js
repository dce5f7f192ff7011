import { existsSync, mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { enginePid, idle, PAUSE, resultsOf, send, stateOf, until } from '../../support/bridge.js';
import { runCli } from '../../support/cli.js';
import {
  distance,
  meanOver,
  merged,
  readAtActualSize,
  readFile,
  sampleIn,
  savePicture,
} from './picture-support.js';
import {
  button,
  dropFiles,
  expect,
  frameRows,
  picture,
  pictureName,
  ready,
  SIZE,
  test,
  type,
} from './support.js';

const sharpness = ({ at }, area) =>
  meanOver((x, y) => Math.abs(2 * at(x, y) - at(x - 1, y) - at(x + 1, y)), area);
const alignings = ({ log }) => log.filter(({ text }) => text.startsWith('Aligned')).length;

async function openAndMerge(launch, directory, action) {
  const launched = await launch({ args: [directory] });
  const { page } = launched;
  await ready(page);
  await button(page, action).click();
  return { ...launched, state: await merged(page) };
}

test('a focus stack is merged, compared, retouched and saved as it is shown', async ({ launch, folder }) => {
  const { directory } = await sampleIn(folder, 'focus', { frames: 5 });
  const launched = await openAndMerge(launch, directory, 'Stack focus');
  const { page, answerSave } = launched;
  await expect(pictureName(page)).toHaveText('Everything sharp');
  const first = await readAtActualSize(page);

  await page.getByLabel('Method').selectOption('depth');
  const byDepth = await merged(page, launched.state);
  expect(resultsOf(byDepth)).toEqual(resultsOf(launched.state));
  expect(alignings(byDepth)).toBe(1);
  const plain = await readAtActualSize(page);
  expect(distance(plain, first)).toBeGreaterThan(0.1);

  // The last frame is sharp at the top, and blurred down here.
  const spot = { left: 130, top: 222, right: 170, bottom: 238 };
  await button(page, 'Split').click();
  await frameRows(page).last().click();
  const split = await readAtActualSize(page);
  expect(sharpness(plain, spot)).toBeGreaterThan(2 * sharpness(split, spot));
  expect(distance(split, plain, { ...spot, left: 220, right: 300 })).toBe(0);

  await button(page, 'After').click();
  await button(page, 'Brush').click();
  const { x, y } = await picture(page).boundingBox();
  await page.mouse.move(x + plain.left + 120, y + plain.top + 230);
  await page.mouse.down();
  await page.mouse.move(x + plain.left + 180, y + plain.top + 230, { steps: 4 });
  await page.mouse.up();
  const stroked = await merged(page, byDepth);
  const painted = await readAtActualSize(page);
  expect(sharpness(painted, spot)).toBeLessThan(sharpness(plain, spot) / 2);
  expect(distance(painted, plain, { left: 30, top: 30, right: 370, bottom: 150 })).toBe(0);

  await page.keyboard.press('ControlOrMeta+z');
  const undone = await merged(page, stroked);
  expect(distance(await readAtActualSize(page), plain)).toBe(0);
  await button(page, 'Redo').click();
  await merged(page, undone);

  await page.getByLabel('Also save the depth map').check();
  await savePicture(launched, join(folder, 'sharp.png'));
  expect(distance(await readFile(join(folder, 'sharp.png')), painted)).toBe(0);
  const depth = await readFile(join(folder, 'sharp-depth.png'));
  expect(Math.abs(depth.at(200, 60) - depth.at(260, 250))).toBeGreaterThan(100);

  const project = join(folder, 'medal.stillstack');
  await answerSave(project);
  await send(page, 'save-project');
  const { status, stderr } = await runCli([
    'merge',
    'focus',
    '--project',
    project,
    '--out',
    join(folder, 'cli.png'),
  ]);
  expect(status, stderr).toBe(0);
  expect(distance(await readFile(join(folder, 'cli.png')), painted)).toBe(0);

  await button(page, 'Queue').click();
  await dropFiles(page, page.getByRole('heading', { name: 'Drop folders here' }), [project]);
  await button(page, 'Start').click();
  await expect(page.getByRole('listitem', { name: 'medal.stillstack' })).toContainText('Merged 5 frames');
  expect(distance(await readFile(join(folder, 'aligned', 'medal', 'focus.tif')), painted)).toBe(0);
});

test('a bracket is fused around its best exposed frame, and saved as light too', async ({
  launch,
  folder,
}) => {
  const { directory, frames } = await sampleIn(folder, 'bracket', { frames: 3 });
  const launched = await openAndMerge(launch, directory, 'Fuse exposures');
  const { page, state } = launched;
  expect(state.alignment.referenceId).not.toBe(state.frames[2].id);
  const lost = ({ at }) => meanOver((x, y) => Number(at(x, y) > 250 || at(x, y) < 25));
  const fused = await readAtActualSize(page);
  for (const { path } of frames) expect(lost(fused)).toBeLessThan(lost(await readFile(path)));

  await type(page.getByLabel('Ghost removal'), 0);
  const haunted = await merged(page, state);
  expect(distance(await readAtActualSize(page), fused)).toBeGreaterThan(0.1);

  await page.getByLabel('Make').selectOption('radiance');
  expect(alignings(await merged(page, haunted))).toBe(1);
  await expect(pictureName(page)).toHaveText('HDR (linear light)');
  const light = await readAtActualSize(page);
  expect(meanOver((x, y) => Number(light.at(x, y) === 255))).toBe(0);
  expect(meanOver(light.at)).toBeGreaterThan(50);
  await type(page.getByLabel('Exposures'), '0, 0.1, 9');
  await expect(page.getByRole('alert')).toContainText('do not fit their brightness');
  await merged(page);
  await savePicture(launched, join(folder, 'light.exr'));
  expect(readFileSync(join(folder, 'light.exr')).readUInt32LE()).toBe(20_000_630);
});

test('a picture of 12 bits in 16 is shown as bright as its frames', async ({ launch, stack, folder }) => {
  const directory = join(folder, 'deep');
  mkdirSync(directory);
  for (const [index, file] of stack.entries()) {
    const values = Uint16Array.from(await sharp(file).grayscale().raw().toBuffer(), (value) => 16 * value);
    await sharp(values, { raw: { ...SIZE, channels: 1 } })
      .toColourspace('grey16')
      .toFile(join(directory, `${index}.png`));
  }
  const { page } = await openAndMerge(launch, directory, 'Average');
  const average = await readAtActualSize(page);
  await button(page, 'Before').click();
  expect(distance(await readAtActualSize(page), average)).toBeLessThan(1.5);
});

test('merging and saving are paused, stopped and resumed after the engine’s death', async ({
  launch,
  folder,
}) => {
  const { directory } = await sampleIn(folder, 'focus', { frames: 4, width: 800, height: 600 });
  const launched = await launch({ args: [directory] });
  const { app, page, answerSave } = launched;
  await ready(page);
  const pauseIn = async (kind, action) => {
    const pausing = until(page, `({ job }) => job?.kind === '${kind}'`, PAUSE);
    await button(page, action).click();
    await pausing;
    await until(page, ({ job }) => job?.status === 'paused');
  };
  await pauseIn('merge', 'Stack focus');
  await button(page, 'Stop').click();
  await idle(page);
  await pauseIn('merge', 'Stack focus');
  await button(page, 'Resume').click();
  await merged(page);
  expect(alignings(await stateOf(page))).toBe(1);

  const path = join(folder, 'sharp.tif');
  await answerSave(path);
  await pauseIn('save', 'Save picture');
  process.kill(await enginePid(app), 'SIGKILL');
  const resume = button(page.getByRole('alert'), 'Resume');
  await expect(resume).toBeVisible();
  expect(existsSync(path)).toBe(false);
  await resume.click();
  await expect(page.getByRole('status')).toContainText('sharp.tif');
  expect(await readFile(path)).toMatchObject({ width: 800, height: 600 });
});

test('the queue makes a picture of each folder, in place of copies', async ({ launch, folder }) => {
  const { directory } = await sampleIn(folder, 'bracket', { frames: 3 });
  const { page, userData } = await launch();
  await button(page, 'Queue').click();
  await page.getByLabel('Make').selectOption('exposure');
  await page.getByLabel('Format').selectOption('jpeg');
  await dropFiles(page, page.getByRole('heading', { name: 'Drop folders here' }), [directory]);
  await button(page, 'Start').click();
  await expect(page.getByRole('listitem', { name: 'bracket' })).toContainText('Merged 3 frames');
  expect(readdirSync(join(directory, 'aligned'))).toEqual(expect.arrayContaining(['exposure.jpg']));
  expect(readdirSync(join(directory, 'aligned')).filter((name) => name.startsWith('frame'))).toEqual([]);
  expect(JSON.parse(readFileSync(join(userData, 'queue.json'), 'utf8')).version).toBe(2);
});
