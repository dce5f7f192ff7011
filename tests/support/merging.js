// Stacks whose right merge is known, and the means to merge them with given motions.
import { join } from 'node:path';
import sharp from 'sharp';
import { UNMOVED } from '#out/messages/alignment.js';
import { mergeSettingsSchema, pictureSettingsSchema } from '#out/messages/merge.js';
import { valueOf } from '#out/messages/outcome.js';
import { createEngine } from '#out/workers/jobs/engine/engine.js';
import { temporaryFolder } from './folders.js';
import { paint, saveTiff } from './images.js';
import { signedRandom } from './motions.js';

/** Wider than a tile. */
export const SIZE = { width: 520, height: 160 };

export const shifted = (x, y) => ({
  ...UNMOVED,
  matrix: [
    [1, 0, x],
    [0, 1, y],
    [0, 0, 1],
  ],
});

/** TIFF files whose samples are `valueAt(x, y, channel, frame)`, from 0 to 255, where the reference has (x, y). */
export function saveFrames(
  count,
  valueAt,
  { shifts = [], channels = 3, noise = 0, size = SIZE, Samples = Uint8ClampedArray, tags } = {},
) {
  const folder = temporaryFolder();
  const random = signedRandom(5);
  return Array.from({ length: count }, (_, frame) => {
    const [dx, dy] = shifts[frame] ?? [0, 0];
    const sample = (x, y, channel) => valueAt(x - dx, y - dy, channel, frame) + noise * random();
    const raster = { ...paint(size.width, size.height, channels, Samples, sample), tags: tags?.(frame) };
    return { path: saveTiff(join(folder, `frame-${frame + 1}.tif`), raster), ...shifted(dx, dy) };
  });
}

export function mergeRequest(
  frames,
  settings,
  { reference = 0, out = 'merged.png', strokes, depthMap, ...picture } = {},
) {
  const folder = temporaryFolder();
  const files = { picture: join(folder, out), depthMap: depthMap && join(folder, depthMap) };
  return {
    frames,
    reference,
    strokes,
    files,
    settings: mergeSettingsSchema.parse(settings),
    picture: pictureSettingsSchema.parse(picture),
  };
}

/** Gives the files and the warnings. */
export async function runMerge(frames, settings, { engine: limits, ...options } = {}) {
  const request = mergeRequest(frames, settings, options);
  const engine = createEngine(limits);
  const warnings = [];
  try {
    const report = (event) => event.level === 'warning' && warnings.push(event.text);
    valueOf(await engine.start('merge', request, { report }).outcome);
    return { ...request.files, warnings };
  } finally {
    await engine.close();
  }
}

/** A picture as a function of x, y and the channel, from 0 to 255. */
export async function readPicture(path) {
  const { data, info } = await sharp(path, { ignoreIcc: true }).raw().toBuffer({ resolveWithObject: true });
  return Object.assign((x, y, channel = 0) => data[(y * info.width + x) * info.channels + channel], info);
}

export const mergedPicture = async (...args) => readPicture((await runMerge(...args)).picture);

/** The root of the mean squared difference between two pictures. */
export function rmsBetween(a, b, [left, top, right, bottom] = [0, 0, SIZE.width, SIZE.height]) {
  let sum = 0;
  for (let y = top; y < bottom; y++) {
    for (let x = left; x < right; x++)
      for (const channel of [0, 1, 2]) sum += (a(x, y, channel) - b(x, y, channel)) ** 2;
  }
  return Math.sqrt(sum / (3 * (right - left) * (bottom - top)));
}
