import { join } from 'node:path';
import { expect, test } from 'vitest';
import { align } from '#out/stack/library.js';
import { bends, locate, painting, saveFrames, shootBent, worstBendError } from '../../support/bent.js';
import { temporaryFolder } from '../../support/folders.js';
import { relief } from '../../support/scenes.js';
import { stackRunner } from '../stack/support.js';

const run = stackRunner();
const stackOf = (scene, bent, size) => saveFrames(temporaryFolder(), shootBent(scene, bent, size));
const solve = async (folder, settings) => (await run({ inputs: [folder], settings })).value.alignment;
const matricesOf = ({ frames }) => frames.map(({ matrix }) => matrix);

test.each([
  ['two frames', painting, 2, 0.15],
  ['a relief under changing light', relief(), 8, 0.3],
  ['a bracket', (x, y, frame) => painting(x, y) / 1.8 ** (frame - 1), 5, 0.15],
  ['more frames than one group', painting, 36, 0.2],
])('bends are found in %s, and the matrices stay', async (_, scene, count, limit) => {
  const bent = bends(count, 1.5);
  const folder = await stackOf(scene, bent);
  const [whole, local] = [await solve(folder, {}), await solve(folder, { local: true })];
  expect(worstBendError(whole, bent)).toBeGreaterThan(1);
  expect(worstBendError(local, bent)).toBeLessThan(limit);
  expect(matricesOf(local)).toEqual(matricesOf(whole));
  expect(local.frames[0].field).toBeUndefined();
  const newlyFlagged = local.frames.filter(({ reason }, index) => reason && !whole.frames[index].reason);
  expect(newlyFlagged).toEqual([]);
});

test.each([
  ['steady', painting],
  ['changing', relief()],
])('frames that are not bent get no field under %s light', async (_, scene) => {
  const folder = await stackOf(scene, bends(8, 0));
  expect(await solve(folder, { local: true })).toEqual(await solve(folder, {}));
});

test('fields lead from whichever frame is the reference, and do not depend on the threads', async () => {
  const bent = bends(4, 1.5);
  const folder = await stackOf(painting, bent);
  const [one, three] = await Promise.all(
    [1, 3].map((threads) => align(folder, { local: true, reference: 2, threads })),
  );
  expect(worstBendError(one, bent)).toBeLessThan(0.2);
  expect(one.frames[2].field).toBeUndefined();
  expect(three).toEqual(one);
});

test('a frame that failed gets no field, and the others are corrected all the same', async () => {
  const bent = bends(5, 1.5);
  const folder = await stackOf((x, y, frame) => (frame === 4 ? 90 : painting(x, y)), bent);
  const { frames, reference } = await solve(folder, { local: true });
  expect(frames[4].status).toBe('failed');
  expect(frames[4].field).toBeUndefined();
  expect(worstBendError({ frames: frames.slice(0, 4), reference }, bent)).toBeLessThan(0.2);
});

test('what moves in an ignored area bends nothing', async () => {
  const bulge = (x, y) => [x + 2.5 * Math.exp(-((x - 112) ** 2 + (y - 80) ** 2) / 900), y];
  const folder = await stackOf(painting, [(x, y) => [x, y], bulge]);
  const middle = async (ignore) =>
    locate((await solve(folder, { local: true, ignore })).frames[1], 112, 80)[0];
  expect(await middle([])).toBeLessThan(110.5);
  expect(await middle([{ left: 52, top: 20, right: 172, bottom: 140 }])).toBeGreaterThan(111.8);
});

test('a run that is stopped among the fields resumes to the same result', async () => {
  const folder = await stackOf(painting, bends(12, 1.5));
  const plan = {
    inputs: [folder],
    settings: { local: true },
    project: join(temporaryFolder(), 'a.stillstack'),
  };
  const stopped = await run(plan, ({ stage }, handle) => stage === 'Finding local motion' && handle.stop());
  expect(stopped.status).toBe('stopped');
  const resumed = await run(plan);
  expect(resumed.log).toMatch(/Resuming with 12 of 12/);
  expect(resumed.value.alignment).toEqual(await solve(folder, { local: true }));
  const progress = resumed.of('progress').map(({ done }) => done);
  expect(progress).toEqual(progress.toSorted((a, b) => a - b));
});
