import { readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readLightFile } from '#out/workers/images/light-file.js';
import { send, stateOf, until } from '../../support/bridge.js';
import { runCli } from '../../support/cli.js';
import { readPtm } from '../../support/read-ptm.js';
import { degreesBetween, lightFileText } from '../../support/rti.js';
import { distance, meanOver, merged, readAtActualSize, readFile, sampleIn } from './picture-support.js';
import { button, expect, picture, ready, SIZE, test } from './support.js';

const SPHERE = { x: SIZE.width - SIZE.height / 8, y: SIZE.height / 8, radius: SIZE.height / 12 };

const capture = (folder) => sampleIn(folder, 'light', { frames: 8, withLights: true });
const directionsIn = async (path) =>
  (await readLightFile(path)).map(({ direction }) => direction.map(Number));

async function save({ page, answerSave }, name, path) {
  await answerSave(path);
  await button(page, name).click();
  await expect(page.getByRole('status').filter({ hasText: 'Saved' })).toContainText(
    path.split(/[\\/]/).at(-1),
  );
}

async function drag(page, from, to) {
  await page.mouse.move(...from);
  await page.mouse.down();
  await page.mouse.move(...to, { steps: 3 });
  await page.mouse.up();
}

test('three clicks lead from a folder to its normals, which can be relit and saved as shown', async ({
  launch,
  folder,
}) => {
  const { directory } = await capture(folder);
  const launched = await launch();
  const { page, answerOpen } = launched;
  await answerOpen(directory);
  await button(page, 'Open folder').click();
  await button(page, 'Find the surface').click();
  await merged(page);
  await save(launched, 'Save normals', join(folder, 'normals.png'));
  const normals = await readFile(join(folder, 'normals.png'));
  expect(meanOver((x, y) => normals.at(x, y, 2))).toBeGreaterThan(230);

  await readAtActualSize(page);
  const { x, y, width, height } = await picture(page).boundingBox();
  const litFrom = async (side) => {
    await drag(page, [x + width / 2, y + height / 2], [x + width / 2 + 0.4 * side * height, y + height / 2]);
    await expect(page.getByLabel('Lamp from')).toHaveValue(side > 0 ? '90' : '270');
    return readAtActualSize(page);
  };
  const [left, right] = [await litFrom(-1), await litFrom(1)];
  const gainTowardsRight = (x, y) =>
    Math.sign(normals.at(x, y, 0) - 127.5) * (right.at(x, y) - left.at(x, y));
  expect(meanOver(gainTowardsRight)).toBeGreaterThan(10);

  await page.getByLabel('Show', { exact: true }).selectOption('normals');
  expect(distance(await readAtActualSize(page), normals)).toBeLessThan(1.5);
  await page.getByLabel('Show', { exact: true }).selectOption('specular');
  const polished = await readAtActualSize(page);
  expect(distance(polished, right)).toBeGreaterThan(10);
  await save(launched, 'Save this view…', join(folder, 'view.png'));
  expect(distance(await readFile(join(folder, 'view.png')), polished)).toBe(0);

  await page.getByLabel('Also save albedo and height').check();
  await save(launched, 'Save normals', join(folder, 'all.png'));
  expect(readdirSync(folder)).toEqual(expect.arrayContaining(['all-albedo.png', 'all-height.png']));
});

test('a circle snaps to the sphere and gives the lights; a dragged one is kept in the project', async ({
  launch,
  folder,
}) => {
  const { directory } = await capture(folder);
  const truth = await directionsIn(join(directory, 'lights.lp'));
  rmSync(join(directory, 'lights.lp'));
  const launched = await launch({ args: [directory] });
  const { page, answerSave } = launched;
  await ready(page);
  const { left, top } = await readAtActualSize(page);
  const box = await picture(page).boundingBox();
  const middle = [box.x + left + SPHERE.x + 3, box.y + top + SPHERE.y - 2];
  await button(page, 'Mark the shiny sphere').click();
  await drag(page, middle, [middle[0] - SPHERE.radius - 3, middle[1]]);
  const found = await merged(page);
  for (const name of ['x', 'y', 'radius'])
    expect(Math.abs(found.merge.sphere[name] - SPHERE[name])).toBeLessThan(0.5);
  expect(found.settings.ignore).toHaveLength(1);
  await expect(page.getByTestId('light-count')).toContainText('8 from the sphere');

  const dome = await page.getByTestId('dome').boundingBox();
  const onDome = ([x, y]) => [dome.x + (dome.width * (1 + x)) / 2, dome.y + (dome.height * (1 - y)) / 2];
  await drag(page, onDome(truth[2]), onDome([0, 0]));
  const corrected = await merged(page, found);
  await save(launched, 'Save lights…', join(folder, 'found.lp'));
  const saved = await directionsIn(join(folder, 'found.lp'));
  const errors = saved.map((light, index) => degreesBetween(light, truth.with(2, [0, 0, 1])[index]));
  expect(Math.max(...errors)).toBeLessThan(1.5);

  await page.getByLabel('Make').selectOption('ptm');
  await merged(page, corrected);
  await save(launched, 'Save PTM', join(folder, 'window.ptm'));
  await answerSave(join(folder, 'coin.stillstack'));
  await send(page, 'save-project');
  await runCli(['merge', 'ptm', 'coin.stillstack', '--out', 'command.ptm'], { cwd: folder });
  const [own, other] = ['window.ptm', 'command.ptm'].map((name) => readPtm(join(folder, name)));
  expect(
    meanOver((x, y) => Math.abs(own.shade(x, y, [0, 0])[1] - other.shade(x, y, [0, 0])[1])),
  ).toBeLessThan(0.5);

  await send(page, 'undo');
  await send(page, 'undo');
  expect((await stateOf(page)).frames.filter(({ light }) => light)).toEqual([]);
});

test('lights can come from another series, and the queue fits a PTM', async ({ launch, folder }) => {
  const { directory } = await capture(folder);
  const lights = await directionsIn(join(directory, 'lights.lp'));
  writeFileSync(
    join(folder, 'ball.lp'),
    lightFileText(
      lights.map((_, index) => `ball-${index}.jpg`),
      lights,
    ),
  );
  const files = readdirSync(directory).filter((name) => name.endsWith('.png'));
  const { page, answerOpen } = await launch({ args: files.map((name) => join(directory, name)) });
  await ready(page);
  await page.getByLabel('Make').selectOption('normals');
  await button(page, 'Find the surface').click();
  await expect(page.getByRole('alert')).toContainText('The lights are unknown');
  await button(page, 'Picture').click();
  await answerOpen(join(folder, 'ball.lp'));
  await button(page, 'Light file…').click();
  await expect(page.getByTestId('light-count')).toContainText('8 set by you');
  await button(page, 'Find the surface').click();
  expect((await merged(page)).frames.map(({ light }) => light)).toEqual(lights);

  await send(page, 'queue-set-recipe', {
    recipe: { settings: {}, exportOptions: {}, merge: { kind: 'ptm' } },
  });
  await answerOpen(directory);
  await send(page, 'queue-add');
  await send(page, 'queue-start');
  await until(page, `({ queue }) => queue[0].status === 'done'`);
  expect(readPtm(join(directory, 'aligned/ptm.ptm'))).toMatchObject(SIZE);
});
