import { readdirSync, readFileSync, renameSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { aligned, idle, pauseWhileAligning, resultsOf, send, SLOW_SETTINGS } from '../../support/bridge.js';
import { runCli } from '../../support/cli.js';
import { expect, test } from '../../support/electron.js';
import { makeSample } from '../../support/sample.js';
import { snapshot } from '../../support/snapshot.js';

const SMALL = { width: 480, height: 360, frames: 6 };

test('load, Align, Stop midway, Align again without the files, and Export', async ({ launch, folder }) => {
  const [photos, hidden, copies] = ['photos', 'hidden', 'copies'].map((name) => join(folder, name));
  const { matrices } = await makeSample(photos, SMALL);
  const originals = snapshot(photos);
  const { page, answerOpen } = await launch();
  const button = (name) => page.getByRole('button', { name, exact: true });

  await answerOpen(photos);
  await button('Open folder').click();
  await idle(page);
  await send(page, 'set-settings', { settings: SLOW_SETTINGS });
  await pauseWhileAligning(page);
  await button('Stop').click();
  await expect(page.getByTestId('stack-status')).toHaveText('Unfinished');
  expect((await idle(page)).frames.map(({ status }) => status)).toEqual(Array(6).fill('loaded'));

  renameSync(photos, hidden);
  await button('Align').click();
  const resumed = resultsOf(await aligned(page));
  renameSync(hidden, photos);
  resumed.forEach(({ matrix }, frame) => expect(matrix[0][2]).toBeCloseTo(matrices[frame][0][2], 0));

  await answerOpen(copies);
  await button('Export').click();
  await button('Choose folder and export').click();
  await expect(button('Show in folder')).toBeVisible();
  expect(readdirSync(copies)).toEqual(readdirSync(photos).filter((name) => name.endsWith('.jpg')));
  expect(snapshot(photos)).toEqual(originals);

  await answerOpen(photos);
  expect((await send(page, 'open-folder')).alignment).toBeNull();
  expect(resultsOf(await send(page, 'align'))).toEqual(resumed);
});

test('an export spares the originals, asks before replacing, and its transforms apply to another stack', async ({
  launch,
  folder,
}) => {
  const [photos, other, copies] = ['photos', 'other', 'copies'].map((name) => join(folder, name));
  await makeSample(photos, SMALL);
  await makeSample(other, { ...SMALL, format: 'png', seed: 2 });
  const originals = snapshot(photos);
  const { page, answerOpen, answerMessage, answerSave } = await launch({ args: [photos] });
  const exportTo = (directory) => answerOpen(directory).then(() => send(page, 'export'));
  await idle(page);
  const results = resultsOf(await send(page, 'align'));
  const { frames } = JSON.parse((await runCli(['align', photos, '--json'])).stdout);
  expect(results.map(({ matrix }) => matrix)).toEqual(frames.map(({ matrix }) => matrix));
  await send(page, 'set-export-options', { options: { transforms: 'both' } });

  expect((await exportTo(photos)).notices.at(-1).text).toContain('frame-01.jpg');
  await answerSave(join(photos, 'truth'));
  await answerMessage(1);
  await send(page, 'save-transforms');
  expect(snapshot(photos)).toEqual(originals);

  await exportTo(copies);
  const first = snapshot(copies);
  const untouched = statSync(join(copies, 'frame-01.jpg')).mtimeMs;
  await exportTo(copies);
  expect(statSync(join(copies, 'frame-01.jpg')).mtimeMs).toBe(untouched);

  writeFileSync(join(copies, 'frame-02.jpg'), 'retouched');
  await answerMessage(1);
  await exportTo(copies);
  expect(readFileSync(join(copies, 'frame-02.jpg'), 'utf8')).toBe('retouched');
  await answerMessage(0);
  await exportTo(copies);
  expect(snapshot(copies)).toEqual(first);

  await answerOpen(other);
  await send(page, 'open-folder');
  await answerOpen(join(copies, 'transforms.json'));
  const applied = resultsOf(await send(page, 'apply-transforms'));
  expect(applied.map(({ matrix }) => matrix)).toEqual(results.map(({ matrix }) => matrix));
});
