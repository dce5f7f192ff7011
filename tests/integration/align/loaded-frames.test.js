import { copyFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { runCli } from '../../support/cli.js';
import { temporaryFolder } from '../../support/folders.js';
import { paint, toSharp } from '../../support/images.js';
import { copyFrames, sharedSample } from '../../support/stacks.js';

const sample = sharedSample();
const TOO_LITTLE_FOR_ANY_FRAME = ['--memory', '200M'];

const withTemporary = (folder) => ({ env: { ...process.env, TMPDIR: folder, TEMP: folder } });

async function saveMask(valueAt, width = sample.width) {
  const path = join(temporaryFolder(), 'mask.png');
  await toSharp(paint(width, sample.height, 1, Uint8Array, valueAt)).toFile(path);
  return path;
}

test('frames beyond the budget give the same result from a file that is left nowhere', async () => {
  const temporary = temporaryFolder();
  const spilled = await runCli(
    ['align', ...sample.files, ...TOO_LITTLE_FOR_ANY_FRAME],
    withTemporary(temporary),
  );
  expect(spilled).toMatchObject({ status: 0, stdout: (await runCli(['align', ...sample.files])).stdout });
  expect(readdirSync(temporary)).toEqual([]);
});

test('a missing temporary folder matters only beyond the budget, and is then named', async () => {
  const missing = join(temporaryFolder(), 'gone');
  expect((await runCli(['align', ...sample.files], withTemporary(missing))).status).toBe(0);
  const { status, stderr } = await runCli(
    ['align', ...sample.files, ...TOO_LITTLE_FOR_ANY_FRAME],
    withTemporary(missing),
  );
  expect(status).toBe(1);
  expect(stderr).toContain(`cannot be kept in ${missing}`);
});

test('a mask of 0 and 1 ignores the same as one of black and white', async () => {
  const masked = async (white) =>
    runCli(['align', ...sample.files, '--mask', await saveMask((x) => (x < 200 ? white : 0))]);
  const ones = await masked(1);
  expect(ones).toMatchObject({ status: 0, stdout: (await masked(255)).stdout });
  expect(ones.stdout).not.toBe((await runCli(['align', ...sample.files])).stdout);
});

test.each([
  ['all black', () => saveMask(() => 0), /mask\.png is all black/],
  [
    'of another size',
    () => saveMask(() => 255, 100),
    /mask\.png is 100x240, but the reference frame is 320x240/,
  ],
])('a mask that is %s is refused', async (_, save, message) => {
  const { status, stderr } = await runCli(['align', ...sample.files, '--mask', await save()]);
  expect(status).toBe(2);
  expect(stderr).toMatch(message);
});

test('a frame of quite another size is refused, naming both sizes', async () => {
  const folder = temporaryFolder();
  copyFrames(sample, folder, 2);
  copyFileSync(await saveMask(() => 9, 160), join(folder, 'narrow.png'));
  const { status, stderr } = await runCli(['align', folder]);
  expect(status).toBe(2);
  expect(stderr).toContain('narrow.png is 160x240, but copy-1.jpg is 320x240');
});
