import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { dropOnWindow, enginePid, send, SLOW_SETTINGS, stateOf, until } from '../../support/bridge.js';
import { expect, test } from '../../support/electron.js';
import { makeSample } from '../../support/sample.js';

const SMALL = { width: 320, height: 240, frames: 4 };
const PAUSE_QUEUE = { type: 'queue-control', action: 'pause' };

const rows = ({ queue }) => queue.map(({ name, status }) => `${name} ${status}`);
const copiesIn = (folder) => readdirSync(folder).filter((name) => name.endsWith('.jpg'));
const finished = (page) =>
  until(
    page,
    ({ queue, queueProgress }) => !queueProgress && queue.every(({ status }) => status !== 'waiting'),
  );
const keepsAwake = (app) =>
  app.evaluate(({ powerSaveBlocker }) =>
    Array.from({ length: 20 }).some((_, id) => powerSaveBlocker.isStarted(id)),
  );

test('dropped folders are reordered, one fails alone, is retried, and the end is announced', async ({
  launch,
  folder,
}) => {
  const [a, broken, c] = ['a', 'broken', 'c'].map((name) => join(folder, name));
  await makeSample(a, SMALL);
  await makeSample(c, SMALL);
  mkdirSync(broken);
  for (const name of ['1.jpg', '2.jpg']) writeFileSync(join(broken, name), 'not an image');
  const { app, page, answerOpen, answerMessage } = await launch();
  const button = (name) => page.getByRole('button', { name, exact: true });
  await app.evaluate(({ Notification }) => {
    globalThis.announced = [];
    Notification.isSupported = () => true;
    Notification.prototype.show = function () {
      globalThis.announced.push(this.body);
    };
  });

  await button('Open folder').waitFor();
  await dropOnWindow(page, [a, broken, c]);
  await button('Move broken up').click();
  await button('Start').click();
  const ended = await finished(page);
  expect(rows(ended)).toEqual(['broken failed', 'a done', 'c done']);
  expect(ended.queue[0].message).toContain('1.jpg');
  expect(copiesIn(join(c, 'aligned'))).toHaveLength(4);
  expect(await app.evaluate(() => globalThis.announced)).toEqual(['2 stacks done, 1 stack failed.']);

  for (const name of ['1.jpg', '2.jpg']) rmSync(join(broken, name));
  await makeSample(broken, SMALL);
  await button('Retry broken').click();
  await until(page, ({ queue }) => queue[0].status === 'done');

  // Copies that someone has worked on are replaced only after a question.
  writeFileSync(join(c, 'aligned/frame-02.jpg'), 'retouched');
  await answerOpen(c);
  await send(page, 'queue-add');
  expect(rows(await send(page, 'queue-start'))[2]).toBe('c failed');
  await answerMessage(0);
  await button('Retry c').click();
  await until(page, ({ queue }) => queue[2].status === 'done');
  await button('Look at a').click();
  await expect(page.getByTestId('stack-status')).toHaveText('Aligned');
});

test('retrying asks to replace files by the cause, which an earlier release’s item is given', async ({
  launch,
  folder,
}) => {
  const failures = {
    earlier: { message: 'a.jpg exists already. Write elsewhere, or choose to overwrite (--overwrite).' },
    reworded: { message: 'Any words.', cause: 'outputs-exist' },
  };
  const items = Object.entries(failures).map(([name, failure]) => {
    return {
      id: name,
      name,
      folder: join(folder, name),
      status: 'failed',
      settings: {},
      exportOptions: {},
      ...failure,
    };
  });
  writeFileSync(join(folder, 'queue.json'), JSON.stringify({ version: 1, items }));
  const { page, answerMessage, dialogsShown } = await launch({ userData: folder });
  for (const { id } of items) {
    await answerMessage(0);
    await send(page, 'queue-retry', { id });
  }
  // The folders do not exist, so the stacks have now failed for another cause.
  await answerMessage(0);
  await send(page, 'queue-retry', { id: 'earlier' });
  expect((await dialogsShown()).map(({ detail }) => detail)).toEqual(items.map(({ message }) => message));
});

test('the queue pauses, stops, and outlives its engine and the app', async ({ launch, folder }) => {
  const [shoot, output] = [join(folder, 'shoot'), join(folder, 'output')];
  for (const name of ['a', 'b', 'c']) await makeSample(join(shoot, name), SMALL);
  const { app, page, userData, closed, answerOpen } = await launch();
  const button = (name) => page.getByRole('button', { name, exact: true });
  const startAndPause = async () => {
    const paused = until(page, ({ queueProgress }) => queueProgress?.stage === 'Aligning', PAUSE_QUEUE);
    await button('Start').click();
    await paused;
    await button('Resume').waitFor();
  };
  await send(page, 'set-settings', { settings: SLOW_SETTINGS });
  await answerOpen(output);
  await send(page, 'queue-choose-output');
  await answerOpen(shoot);
  await button('Open folder').click();

  await startAndPause();
  expect(await keepsAwake(app)).toBe(false);
  await button('Stop').click();
  expect(rows(await until(page, (state) => !state.queueProgress))).toEqual([
    'a stopped',
    'b waiting',
    'c waiting',
  ]);

  await startAndPause();
  process.kill(await enginePid(app, 'Stillstack queue'), 'SIGKILL');
  await button('Resume').click();
  expect(rows(await until(page, ({ queue }) => queue[1].status === 'running'))[0]).toBe('a done');
  expect(await keepsAwake(app)).toBe(true);
  process.kill(await app.evaluate(() => process.pid), 'SIGKILL');
  await closed;
  expect(existsSync(join(output, 'c'))).toBe(false);

  const again = await launch({ userData });
  expect(rows(await finished(again.page))).toEqual(['a done', 'b done', 'c done']);
  for (const name of ['a', 'b', 'c']) expect(copiesIn(join(output, name))).toHaveLength(4);
  expect(await keepsAwake(again.app)).toBe(false);
});

test('each queued stack is aligned as suits its own kind, not that of the open one', async ({
  launch,
  folder,
}) => {
  const [focus, bracket] = ['focus', 'bracket'].map((kind) => join(folder, kind));
  await makeSample(focus, { ...SMALL, kind: 'focus' });
  await makeSample(bracket, { ...SMALL, kind: 'bracket', frames: 3 });
  const { page, answerOpen } = await launch({ args: [bracket] });
  await until(page, ({ kind, job }) => kind && !job);
  const { frames, reference } = await stateOf(page);
  expect((await send(page, 'set-kind', { kind: 'microscopy' })).settings.model).toBe('rigid');
  await answerOpen(focus, bracket);
  await send(page, 'queue-add');
  await send(page, 'queue-start');

  const settingsIn = (stack) => JSON.parse(readFileSync(join(stack, 'aligned/project.stillstack'))).settings;
  expect(settingsIn(focus).model).toBe('similarity');
  expect(settingsIn(bracket)).toMatchObject({
    model: 'affine',
    reference: frames.findIndex(({ id }) => id === reference),
  });
  expect(reference).not.toBe(frames[0].id);
});
