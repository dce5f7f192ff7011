import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { IDENTITY } from '#out/workers/align/geometry/transform.js';
import { decodeFrame } from '../../support/decode.js';
import { runCli } from '../../support/cli.js';
import { temporaryFolder } from '../../support/folders.js';
import { toSharp } from '../../support/images.js';
import { shoot, texture } from '../../support/scenes.js';

const SIZE = { width: 200, height: 140 };
const ground = texture(1, [5, 11, 23]);
const [picture] = shoot((x, y) => 128 + 60 * ground(x, y), SIZE, [IDENTITY]);

/** Three shots of one picture, of which `spoil` saves the last. */
async function saveStack(spoil) {
  const folder = temporaryFolder();
  const files = [0, 1, 2].map((i) => join(folder, `${i}.png`));
  await Promise.all(
    files.map((file, i) => (i === 2 ? spoil(toSharp(picture)) : toSharp(picture)).toFile(file)),
  );
  return files;
}

async function expectUpright(file) {
  const { raster } = await decodeFrame({ path: file });
  expect(raster).toMatchObject(SIZE);
  const middle = [40, 70, 100].flatMap((y) => [50, 100, 150].map((x) => y * SIZE.width + x));
  for (const at of middle)
    expect(Math.abs(raster.samples[at * raster.channels] - picture.samples[at])).toBeLessThan(4);
}

test.each([3, 6, 8])('a stray orientation tag of %i is undone, and named', async (orientation) => {
  const files = await saveStack((image) => image.withMetadata({ orientation }));
  const out = temporaryFolder();
  const { status, stderr } = await runCli(['align', ...files, '--save-imgs', '--out-dir', out]);
  expect(status).toBe(0);
  expect(stderr).toContain('2.png: turned by an orientation tag');
  await expectUpright(join(out, '2.png'));
});

test('a slide that was put back on its side is turned back by apply, and no tag is blamed', async () => {
  const files = await saveStack((image) => image.rotate(90));
  const out = temporaryFolder();
  const { status, stdout, stderr } = await runCli(['align', ...files, '--json']);
  expect(status).toBe(0);
  expect(stderr).not.toContain('tag');
  writeFileSync(join(out, 'motions.json'), stdout);
  expect((await runCli(['apply', join(out, 'motions.json'), ...files, '--out-dir', out])).status).toBe(0);
  await expectUpright(join(out, '2.png'));
});

test('a frame that its tag mirrors is flagged, and the reason names the tag', async () => {
  const files = await saveStack((image) => image.withMetadata({ orientation: 2 }));
  const { frames } = JSON.parse((await runCli(['align', ...files, '--json'])).stdout);
  expect(frames[2].status).not.toBe('aligned');
  expect(frames[2].reason).toContain('orientation tag (2)');
});
