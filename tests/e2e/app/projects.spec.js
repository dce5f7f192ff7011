import {
  copyFileSync,
  cpSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  writeFileSync,
} from 'node:fs';
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { ROOT } from '../../../scripts/setup/run.js';
import { idle, resultsOf, send, stateOf, until } from '../../support/bridge.js';
import { expect, test, TEST_SWITCHES } from '../../support/electron.js';
import { makeSample } from '../../support/sample.js';

const SMALL = { width: 320, height: 240, frames: 5 };
const CROP = { left: 10, top: 12, right: 300, bottom: 220 };

const statuses = ({ frames }) => frames.map(({ status }) => status);

test('a project opens after a move, names lost images, and relinks them', async ({ launch, folder }) => {
  const [before, after, attic] = ['before', 'after', 'attic'].map((name) => join(folder, name));
  await makeSample(before, SMALL);
  const { page, answerOpen, answerSave, answerMessage } = await launch({ args: [before] });
  const reopen = async (path = join(after, 'coin.stillstack')) => {
    await answerOpen(path);
    return send(page, 'open-project');
  };
  const { frames } = await idle(page);
  await send(page, 'exclude-frames', { ids: [frames[0].id], excluded: true });
  await send(page, 'set-reference', { id: frames[2].id });
  await send(page, 'set-settings', { settings: { model: 'similarity', crop: CROP } });
  const results = resultsOf(await send(page, 'align'));
  await answerSave(join(before, 'coin'));
  expect((await send(page, 'save-project')).stack).toMatchObject({ name: 'coin', modified: false });
  await send(page, 'close-stack');

  renameSync(before, after);
  const moved = await reopen();
  expect(resultsOf(moved)).toEqual(results);
  expect(moved).toMatchObject({
    reference: moved.frames[2].id,
    settings: { model: 'similarity', crop: CROP },
  });
  expect(moved.frames.map(({ excluded }) => excluded)).toEqual([true, false, false, false, false]);

  mkdirSync(attic);
  renameSync(join(after, 'frame-02.jpg'), join(attic, 'renamed.jpg'));
  copyFileSync(join(after, 'frame-04.jpg'), join(attic, 'spare.jpg'));
  copyFileSync(join(after, 'frame-05.jpg'), join(after, 'frame-04.jpg'));
  expect(statuses(await reopen())).toEqual(['loaded', 'missing', 'loaded', 'changed', 'loaded']);
  expect((await send(page, 'align')).notices.at(-1).text).toContain('frame-02.jpg, frame-04.jpg');
  await answerOpen(attic);
  await page.getByRole('button', { name: 'Relink', exact: true }).click();
  const relinked = await until(page, ({ frames, job }) => !job && frames.every((f) => f.status === 'loaded'));
  expect(resultsOf(relinked)).toEqual(results);

  // Taking a changed file as it is drops the result, which was not made from it.
  await reopen();
  await answerOpen(after);
  await answerMessage(0);
  const accepted = await send(page, 'relink');
  expect(statuses(accepted)).toEqual(['loaded', 'missing', 'loaded', 'loaded', 'loaded']);
  expect(accepted.alignment).toBeNull();

  const project = readFileSync(join(after, 'coin.stillstack'), 'utf8');
  const refused = {
    newer: project.replace(/"version": \d+/, '"version": 99'),
    damaged: project.slice(0, 200),
  };
  for (const [cause, text] of Object.entries(refused)) {
    const path = join(folder, 'bad.stillstack');
    writeFileSync(path, text);
    const { notices, stack } = await reopen(path);
    expect(notices.at(-1).text).toMatch(new RegExp(`bad.stillstack.*${cause}`));
    expect(stack.id).toBe(accepted.stack.id);
    await answerSave(path);
    await send(page, 'save-project-as');
    expect(readFileSync(path, 'utf8')).toBe(text);
  }
});

test('unsaved work and preferences outlast another open, a second launch and a restart', async ({
  launch,
  folder,
}) => {
  const [coin, tablet] = ['coin', 'tablet'].map((name) => join(folder, name));
  await makeSample(coin, SMALL);
  await makeSample(tablet, { ...SMALL, seed: 2 });
  const { app, page, userData } = await launch({ args: [coin] });
  await idle(page);
  await send(page, 'set-settings', { settings: { model: 'rigid', crop: CROP } });
  await send(page, 'set-theme', { theme: 'dark' });
  const first = await send(page, 'align');
  const bounds = { x: 40, y: 50, width: 1100, height: 750 };
  await app.evaluate(
    ({ BrowserWindow }, bounds) => BrowserWindow.getAllWindows()[0].setBounds(bounds),
    bounds,
  );

  const args = [...TEST_SWITCHES, `--user-data-dir=${userData}`, ROOT, 'tablet'];
  expect(spawnSync(await app.evaluate(() => process.execPath), args, { cwd: folder }).status).toBe(0);
  const second = await until(page, ({ stack, job }) => stack.name === 'tablet' && !job);
  expect(second.settings.model).toBe('rigid');
  expect(second.settings.crop).toBeUndefined();
  expect(resultsOf(await send(page, 'open-recent', { id: first.stack.id }))).toEqual(resultsOf(first));
  await app.close();

  const again = await launch({ userData });
  const restored = await idle(again.page);
  expect(resultsOf(restored)).toEqual(resultsOf(first));
  expect(restored).toMatchObject({ theme: 'dark', settings: { crop: CROP }, interrupted: null });
  expect(
    await again.app.evaluate(({ BrowserWindow }) => BrowserWindow.getAllWindows()[0].getBounds()),
  ).toEqual(bounds);
});

test('the app’s own files of version 1 open whole', async ({ launch, folder }) => {
  cpSync(join(ROOT, 'tests/fixtures/app-v1'), folder, { recursive: true });
  // The autosave is a project like any other.
  const { openId } = JSON.parse(readFileSync(join(folder, 'recents.json')));
  cpSync(join(ROOT, 'tests/fixtures/project-v1'), join(folder, 'autosave'), { recursive: true });
  renameSync(join(folder, 'autosave/stack.stillstack'), join(folder, `autosave/${openId}.stillstack`));
  const { page } = await launch({ userData: folder });
  expect(await idle(page)).toMatchObject({
    notices: [],
    theme: 'dark',
    remembered: { framesPerSecond: 12 },
    exportOptions: { transforms: 'csv' },
    stack: { id: openId, name: 'coin', modified: true },
    queue: [{ name: 'coin', folder: '/photos/coin', status: 'done', message: 'Aligned 4 frames.' }],
  });
  expect(await send(page, 'close-stack')).toMatchObject({
    settings: { model: 'rigid', maxIterations: 30 },
    exportOptions: { format: 'png' },
  });
});

test('the app’s own files of version 2 open whole', async ({ launch, folder }) => {
  cpSync(join(ROOT, 'tests/fixtures/app-v2'), folder, { recursive: true });
  const { openId } = JSON.parse(readFileSync(join(folder, 'recents.json')));
  cpSync(join(ROOT, 'tests/fixtures/project-v1/images'), join(folder, 'autosave/images'), {
    recursive: true,
  });
  cpSync(
    join(ROOT, 'tests/fixtures/project-v2/handiwork.stillstack'),
    join(folder, `autosave/${openId}.stillstack`),
  );
  const { page } = await launch({ userData: folder });
  expect(await idle(page)).toMatchObject({
    notices: [],
    kind: { name: 'burst', isChosen: true },
    interrupted: { kind: 'merge' },
    queueRecipe: { merge: { kind: 'focus', method: 'depth' } },
  });
  expect((await send(page, 'resume-interrupted')).merged.status).toBe('whole');
});

test('the app’s own files keep white balances, and have their newest versions only while they hold one', async ({
  launch,
  folder,
}) => {
  const stored = (name) => JSON.parse(readFileSync(join(folder, name)));
  const versions = () => ['preferences', 'recents', 'queue'].map((name) => stored(`${name}.json`).version);
  cpSync(join(ROOT, 'tests/fixtures/app-v3'), folder, { recursive: true });
  const autosave = `autosave/${stored('recents.json').openId}.stillstack`;
  cpSync(join(ROOT, 'tests/fixtures/project-v1'), join(folder, 'autosave'), { recursive: true });
  cpSync(join(ROOT, 'tests/fixtures/project-v3/stack.stillstack'), join(folder, autosave));
  const first = await launch({ userData: folder });
  const opened = await idle(first.page);
  expect(opened).toMatchObject({
    notices: [],
    exportOptions: { whiteBalance: 'shot' },
    merge: { whiteBalance: 3200 },
    interrupted: { kind: 'export' },
    queue: [{ recipe: { merge: { whiteBalance: 3200 } } }],
    queueRecipe: { exportOptions: { whiteBalance: 'daylight' } },
  });
  await send(first.page, 'queue-clear-output');
  await send(first.page, 'set-theme', { theme: 'light' });
  await first.app.close();
  expect(versions()).toEqual([2, 3, 3]);
  expect(stored('preferences.json').exportOptions.whiteBalance).toBe(5600);
  expect(stored('recents.json').stacks[0].pending.options.whiteBalance).toBe('shot');
  expect(stored('queue.json').items[0].cause).toBe('outputs-exist');
  // Its frames are JPEGs, whose copies take no white balance.
  expect(stored(autosave).exportSettings).not.toHaveProperty('whiteBalance');
  expect(stored(autosave).merge.whiteBalance).toBe(3200);

  const { app, page, answerOpen } = await launch({ userData: folder });
  await idle(page);
  await send(page, 'align');
  await answerOpen(join(folder, 'autosave/stack.stillstack'));
  const { exportOptions, settings } = await send(page, 'open-project');
  expect(exportOptions.whiteBalance).toBeUndefined();
  await send(page, 'set-export-options', { options: exportOptions });
  await send(page, 'queue-remove', { id: opened.queue[0].id });
  await send(page, 'queue-set-recipe', { recipe: { settings, exportOptions } });
  await app.close();
  expect(versions()).toEqual([1, 1, 2]);
});

test('the app’s own files are never destroyed when damaged or newer', async ({ launch, folder }) => {
  const newer = '{"version": 3, "theme": "sepia"}';
  writeFileSync(join(folder, 'preferences.json'), newer);
  writeFileSync(join(folder, 'queue.json'), '{"version": 1, "items": [{');
  const { app, page } = await launch({ userData: folder });
  expect((await stateOf(page)).notices.map(({ text }) => text)).toEqual([
    expect.stringMatching(/preferences.json is from a newer/),
    expect.stringMatching(/queue.json was damaged/),
  ]);
  expect((await send(page, 'set-theme', { theme: 'dark' })).theme).toBe('dark');
  await app.close();
  expect(readFileSync(join(folder, 'preferences.json'), 'utf8')).toBe(newer);
  const aside = readdirSync(folder).find((name) => name.startsWith('queue.json.damaged'));
  expect(readFileSync(join(folder, aside), 'utf8')).toBe('{"version": 1, "items": [{');
});

test('work that cannot be autosaved is not closed without a question', async ({ launch, folder }) => {
  await makeSample(join(folder, 'photos'), SMALL);
  writeFileSync(join(folder, 'autosave'), 'a file where the folder should be');
  const { page, answerMessage } = await launch({ userData: folder, args: [join(folder, 'photos')] });
  await idle(page);
  expect((await send(page, 'align')).notices.at(-1).text).toContain('autosave');
  await answerMessage(1);
  expect((await send(page, 'close-stack')).alignment.finished).toBe(true);
  await answerMessage(0);
  expect((await send(page, 'close-stack')).stack).toBeNull();
});
