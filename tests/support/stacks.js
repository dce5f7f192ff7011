import { copyFileSync, mkdirSync, mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { extname, join } from 'node:path';
import { afterAll, beforeAll } from 'vitest';
import { makeSample } from './sample.js';

/** A rendered stack for all the tests of a file, which must not change it. Its fields are set before they run. */
export function sharedSample(options = { width: 320, height: 240, frames: 6 }) {
  const sample = {};
  beforeAll(async () => {
    sample.directory = realpathSync(mkdtempSync(join(tmpdir(), 'stillstack-')));
    Object.assign(sample, await makeSample(sample.directory, options));
    sample.files = sample.frames.map(({ path }) => path);
  });
  afterAll(() => rmSync(sample.directory, { recursive: true, force: true }));
  return sample;
}

/** Fills a new folder with `count` frames, going round the sample's, and gives their paths. */
export function copyFrames({ files }, directory, count = files.length) {
  mkdirSync(directory, { recursive: true });
  return Array.from({ length: count }, (_, index) => {
    const copy = join(directory, `copy-${index + 1}${extname(files[0])}`);
    copyFileSync(files[index % files.length], copy);
    return copy;
  });
}

/** How far apart two sets of matrices put the middle of the picture, at worst, in pixels. */
export function worstDistance(found, truth, { width, height }) {
  const project = (matrix) => {
    const [x, y, w] = matrix.map(([a, b, c]) => (a * width + b * height) / 2 + c);
    return [x / w, y / w];
  };
  const distances = truth.map((matrix, index) => {
    const [[x, y], [trueX, trueY]] = [project(found[index]), project(matrix)];
    return Math.hypot(x - trueX, y - trueY);
  });
  return Math.max(...distances);
}
