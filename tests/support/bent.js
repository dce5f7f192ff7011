// Stacks whose frames are bent by known smooth fields.
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { IDENTITY } from '#out/workers/align/geometry/transform.js';
import { toSharp } from './images.js';
import { signedRandom } from './motions.js';
import { shoot, texture } from './scenes.js';

export const BENT_SIZE = { width: 224, height: 160 };

const paint = texture(5);
export const painting = (x, y) => 128 + 60 * paint(x, y);

/** For each frame but the first, which stays as it is: a shift, and waves of up to `height` pixels. */
export function bends(count, height, seed = 1) {
  const random = signedRandom(seed);
  return Array.from({ length: count }, (_, frame) => {
    const [dx, dy, p, q] = [3 * random(), 3 * random(), 3 * random(), 3 * random()];
    if (frame === 0) return (x, y) => [x, y];
    return (x, y) => [
      x + dx + height * Math.sin(x / 47 + y / 29 + p),
      y + dy + height * Math.sin(x / 31 - y / 53 + q),
    ];
  });
}

/** Each bend takes a pixel of its frame to the scene. */
export const shootBent = (scene, bent, size = BENT_SIZE) =>
  shoot(
    (x, y, frame) => scene(...bent[frame](x, y), frame),
    size,
    bent.map(() => IDENTITY),
  );

export async function saveFrames(folder, rasters) {
  mkdirSync(folder, { recursive: true });
  await Promise.all(
    rasters.map((raster, index) =>
      toSharp(raster)
        .png()
        .toFile(join(folder, `${index + 1}.png`)),
    ),
  );
  return folder;
}

const bSpline = (t) => (t < 1 ? 2 / 3 - t * t + t ** 3 / 2 : Math.max(2 - t, 0) ** 3 / 6);

/** Where a pixel of the reference lies in a frame, the slow way that the manual gives. */
export function locate({ matrix, field }, x, y) {
  let [bentX, bentY] = [x, y];
  if (field) {
    const { left, top, spacing, columns } = field;
    const [u, v] = [(x - left) / spacing, (y - top) / spacing];
    const clamp = (index, count) => Math.min(Math.max(index, 0), count - 1);
    for (let row = Math.floor(v) - 1; row < v + 2; row++) {
      for (let column = Math.floor(u) - 1; column < u + 2; column++) {
        const knot = clamp(row, field.x.length / columns) * columns + clamp(column, columns);
        const weight = bSpline(Math.abs(u - column)) * bSpline(Math.abs(v - row));
        bentX += weight * field.x[knot];
        bentY += weight * field.y[knot];
      }
    }
  }
  const [across, down, depth] = matrix.map(([a, b, c]) => a * bentX + b * bentY + c);
  return [across / depth, down / depth];
}

/** The largest of the frames' mean errors away from the rim, in pixels. */
export function worstBendError({ frames, reference }, bent, { width, height } = BENT_SIZE) {
  const errors = frames.map((frame, index) => {
    const distances = [];
    for (let y = 20; y < height - 20; y += 8) {
      for (let x = 20; x < width - 20; x += 8) {
        const [found, truth] = [bent[index](...locate(frame, x, y)), bent[reference](x, y)];
        distances.push(Math.hypot(found[0] - truth[0], found[1] - truth[1]));
      }
    }
    return distances.reduce((sum, distance) => sum + distance) / distances.length;
  });
  return Math.max(...errors);
}
