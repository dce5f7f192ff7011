import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { enginePid, idle, send, stateOf, until } from '../../support/bridge.js';
import { compileWasi, WASI_TOOLS } from '../../support/compile-wasm.js';
import { expect, test } from '../../support/electron.js';
import { makeSample } from '../../support/sample.js';
import { lacks } from '../../support/tools.js';
import { clickMenu } from '../window/support.js';

const COUNTER = `
import { writeFileSync } from 'node:fs';
writeFileSync(new URL('ran', import.meta.url), '');
export default function ({ args, token, progress, log }) {
  if (args[0] === 'crash') process.kill(process.pid, 'SIGKILL');
  if (args[0] === 'add') return Number(args[1]) + Number(args[2]);
  log('<b>counting</b> in', process.pid);
  progress(0.25, 'Counting');
  for (;;) token.check();
}`;

// (memory (export "memory") 1) (func (export "spin") (param i32) (loop (i32.store (i32.const 0) (local.get 0)) (br 0)))
const SPINNER =
  '0061736d0100000001050160017f000302010005030100010711' +
  '02066d656d6f72790200047370696e00000a10010e000340410020003602000c000b0b';

const outcomeOf = async (page) => (await until(page, ({ userJob }) => userJob.outcome)).userJob.outcome;

test('Run a job: warns, runs apart from the images, pauses, stops, and survives a crash', async ({
  launch,
  folder,
}) => {
  await makeSample(join(folder, 'photos'), { width: 320, height: 240, frames: 3 });
  writeFileSync(join(folder, 'counter.mjs'), COUNTER);
  writeFileSync(join(folder, 'spinner.wasm'), SPINNER, 'hex');
  const { app, page, answerOpen, answerSave, answerMessage, dialogsShown } = await launch({
    args: [join(folder, 'photos')],
  });
  const button = (name) => page.getByRole('button', { name, exact: true });
  await idle(page);
  const images = await enginePid(app);
  await button('Queue').waitFor();
  await clickMenu(app, 'show-user-job');
  await answerOpen(join(folder, 'counter.mjs'));
  await button('Choose a job').click();
  await button('Run').waitFor();
  await answerMessage(1);
  await send(page, 'user-job-start');
  expect((await dialogsShown()).at(-1).detail).toContain('runs with your rights');
  expect(existsSync(join(folder, 'ran'))).toBe(false);

  await answerMessage(0);
  await button('Run').click();
  await expect(page.getByRole('progressbar', { name: 'Counting' })).toHaveAttribute('value', '0.25');
  await expect(page.getByText(`<b>counting</b> in ${await enginePid(app, 'Stillstack job')}`)).toBeVisible();
  await button('Pause').click();
  await button('Resume').waitFor();
  await button('Stop').click();
  expect((await outcomeOf(page)).status).toBe('stopped');

  const run = async (...args) => (await send(page, 'user-job-start', { args })).userJob.outcome;
  expect((await run('crash')).status).toBe('failed');
  expect(await run('add', '2', '3')).toEqual({ status: 'done', text: '5' });
  expect(await enginePid(app)).toBe(images);
  expect((await stateOf(page)).frames.every(({ status }) => status === 'loaded')).toBe(true);

  await answerOpen(join(folder, 'spinner.wasm'));
  await button('Choose another job').click();
  await page.getByLabel('Save its memory').check();
  await page.getByLabel('Arguments').fill('42');
  await answerSave(join(folder, 'memory.bin'));
  await button('Run').click();
  await page.getByText('Running spin(42)').waitFor();
  await button('Stop').click();
  expect((await outcomeOf(page)).status).toBe('stopped');
  expect(readFileSync(join(folder, 'memory.bin')).readInt32LE(0)).toBe(42);
});

test('a WASI command gets arguments and folders, shows its output, and saves on SIGTERM', async ({
  launch,
  folder,
}) => {
  test.skip(lacks(...WASI_TOOLS), 'needs clang and wasi-libc');
  const source = new URL('../../integration/webassembly/fixtures/command.c', import.meta.url);
  writeFileSync(join(folder, 'command.wasm'), compileWasi(source));
  mkdirSync(join(folder, 'my data'));
  writeFileSync(join(folder, 'my data/note'), '<b>first</b>\nlast, unfinished');
  const { app, page, answerOpen, answerSave } = await launch();
  const button = (name) => page.getByRole('button', { name, exact: true });
  await button('Queue').waitFor();
  await clickMenu(app, 'show-user-job');
  await answerOpen(join(folder, 'command.wasm'));
  await button('Choose a job').click();
  await page.getByLabel('Arguments').fill('copy "my data/note"');
  await answerOpen(join(folder, 'my data'));
  await button('Add a folder').click();
  await button('Remove my data').waitFor();
  await button('Run').click();
  await expect(page.getByRole('status')).toHaveText('Finished');
  expect((await stateOf(page)).userJob.log.map(({ text }) => text)).toEqual([
    '<b>first</b>',
    'last, unfinished',
  ]);

  await button('Remove my data').click();
  await button('Run').click();
  await expect(page.getByRole('status')).toHaveText('Failedcommand.wasm exited with status 3');
  if (process.platform === 'win32') return;

  await page.getByLabel('Arguments').fill('spin');
  await page.getByLabel('Save its memory').check();
  await answerSave(join(folder, 'memory.bin'));
  await button('Run').click();
  await page.getByText('spinning').waitFor();
  const pids = [await enginePid(app, 'Stillstack job'), await app.evaluate(() => process.pid)];
  const closed = app.waitForEvent('close');
  for (const pid of pids) process.kill(pid, 'SIGTERM');
  await closed;
  expect(readFileSync(join(folder, 'memory.bin')).includes('spinning')).toBe(true);
});
