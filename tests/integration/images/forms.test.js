// One stack, saved in the ways that people save it, must always align to its true motions.
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import sharp from 'sharp';
import { afterAll, expect, test } from 'vitest';
import { createEngine } from '#out/workers/jobs/engine/engine.js';
import { alignSettingsSchema } from '#out/messages/align-settings.js';
import { valueOf } from '#out/messages/outcome.js';
import { temporaryFolder } from '../../support/folders.js';
import { CMYK_TAGS, paint, saveDng, saveTiff, toSharp } from '../../support/images.js';

const [width, height] = [256, 192];
const engine = createEngine({ threads: 2 });
const run = async (kind, request) => valueOf(await engine.start(kind, request).outcome);
const directory = mkdtempSync(join(tmpdir(), 'stillstack-'));
afterAll(async () => {
  await engine.close();
  rmSync(directory, { recursive: true });
});

const sample = await run('sample', { directory, width, height, frames: 6, format: 'png' });
const pixels = await Promise.all(sample.frames.map(({ path }) => sharp(path).raw().toBuffer()));

/** Frame `index` with `convert(value, channel, x, y)` of each of its 8-bit values. */
const frame = (index, channels = 3, Samples = Uint8Array, convert = (value) => value) =>
  paint(width, height, channels, Samples, (x, y, channel) =>
    convert(pixels[index][3 * (y * width + x) + (channel % 3)], channel, x, y),
  );
const photo = (index) => toSharp(frame(index));
const linear = (index) => (x, y, channel) => (pixels[index][3 * (y * width + x) + channel] / 255) ** 2.2;

/** A pattern that stays still, under transparent pixels. */
const masked = (value, channel, x, y) =>
  x < 100 ? (channel === 3 ? 0 : (((x >> 3) + (y >> 3)) % 2) * 255) : channel === 3 ? 255 : value;

const FORMS = {
  '16-bit PNG': (i, path) =>
    toSharp(frame(i, 3, Uint16Array, (value) => value * 257))
      .png()
      .toFile(path),
  'alpha on some': (i, path) =>
    photo(i)
      .ensureAlpha()
      .png()
      .toFile(path)
      .then(() => i % 2 && photo(i).png().toFile(path)),
  'a still pattern under alpha': (i, path) =>
    toSharp(frame(i, 4, Uint8Array, masked))
      .png()
      .toFile(path),
  'gray PNG': (i, path) => toSharp(frame(i, 1)).png().toFile(path),
  palette: (i, path) => photo(i).png({ palette: true, effort: 1 }).toFile(path),
  'progressive JPEG': (i, path) => photo(i).jpeg({ quality: 97, progressive: true }).toFile(path),
  'JPEG stored turned': (i, path) =>
    photo(i)
      .rotate(i % 2 ? 270 : 0)
      .withMetadata({ orientation: i % 2 ? 6 : 1 })
      .jpeg({ quality: 97 })
      .toFile(path),
  'mixed formats': (i, path) =>
    photo(i)
      .toFormat(['jpeg', 'png', 'webp', 'tiff'][i % 4], { quality: 97, compression: 'lzw' })
      .toFile(path),
  '8 bits in 16': (i, path) => saveTiff(path, frame(i, 3, Uint16Array)),
  '12 bits in 16': (i, path) =>
    saveTiff(
      path,
      frame(i, 1, Uint16Array, (value) => value * 16),
    ),
  'signed 16 bits': (i, path) =>
    saveTiff(
      path,
      frame(i, 1, Int16Array, (value) => value * 8 - 1000),
    ),
  'floats to 1': (i, path) =>
    saveTiff(
      path,
      frame(i, 1, Float32Array, (value) => value / 255),
    ),
  'floats to 50,000': (i, path) =>
    saveTiff(
      path,
      frame(i, 3, Float32Array, (value) => value * 196),
    ),
  CMYK: (i, path) =>
    saveTiff(path, {
      ...frame(i, 4, Uint8Array, (value, ink) => (ink < 3 ? 255 - value : 0)),
      tags: CMYK_TAGS,
    }),
  DNG: (i, path) => saveDng(path, width, height, linear(i)),
  'a few pixels smaller': (i, path) =>
    photo(i)
      .extract({ left: 0, top: 0, width: width - 2 * i, height: height - i })
      .png()
      .toFile(path),
};

async function expectTrueMotions(input, flagged = []) {
  const { frames } = await run('find', { inputs: [input] });
  await run('load', { frames });
  const found = (await run('align', { frames, settings: alignSettingsSchema.parse({}) })).frames;
  expect(found).toHaveLength(6);
  found.forEach(({ matrix, status }, index) => {
    expect(status !== 'aligned').toBe(flagged.includes(index));
    const [across, down] = [0, 1].map((row) => {
      const [a, b, c] = matrix[row].map((value, column) => value - sample.matrices[index][row][column]);
      return (a * width * 2) / 3 + (b * height) / 2 + c;
    });
    if (status === 'aligned') expect(Math.hypot(across, down)).toBeLessThan(0.5);
  });
}

async function saveStack(save) {
  const folder = join(temporaryFolder(), 'Musée été 写真');
  mkdirSync(folder);
  for (const index of pixels.keys()) await save(index, join(folder, `img${index + 7}.JPG`));
  for (const name of ['._img7.JPG', 'Thumbs.db', 'lights.lp', 'img7.xmp'])
    writeFileSync(join(folder, name), 'not an image');
  return folder;
}

test.each(Object.keys(FORMS))('%s', async (form) => expectTrueMotions(await saveStack(FORMS[form])));

test('a multi-page TIFF', async () => {
  const pages = pixels.map((_, index) => frame(index, 1, Uint16Array, (value) => value * 257));
  await expectTrueMotions(saveTiff(join(temporaryFolder(), 'stack.tif'), ...pages));
});

test('a frame whose flash did not fire is flagged alone', async () => {
  const save = (index, path) =>
    photo(index)
      .linear(Number(index !== 3), 0)
      .jpeg({ quality: 97 })
      .toFile(path);
  await expectTrueMotions(await saveStack(save), [3]);
});
