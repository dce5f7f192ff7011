import { compose, invert, mapPoint, translation, turnAbout } from '#out/workers/align/geometry/transform.js';
import { median } from '#out/workers/align/statistics.js';

/** A seeded source of numbers from -1 to 1. */
export function signedRandom(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b1);
  return () => {
    state = (Math.imul(state, 1664525) + 1013904223) | 0;
    return Math.imul(state ^ (state >>> 15), 0x2c1b3c6d) / 2 ** 31;
  };
}

/** Random motions as nine numbers each, the first of them none. `shift` is a share of the shorter side. */
export function shakes(
  { width, height },
  count,
  { shift = 0.04, degrees = 1.5, zoom = 0.01, seed = 1 } = {},
) {
  const random = signedRandom(seed);
  const reach = shift * Math.min(width, height);
  return Array.from({ length: count }, (_, frame) => {
    const next = () => (frame === 0 ? 0 : random());
    const turn = turnAbout(
      { x: width / 2, y: height / 2 },
      (next() * degrees * Math.PI) / 180,
      1 + next() * zoom,
    );
    return compose(translation(next() * reach, next() * reach), turn);
  });
}

/**
 * Each frame's mean distance, over a 9x9 grid, from where the `voters` as a whole landed. Motions are 3x3 or flat.
 */
export function frameErrors(found, truth, { width, height }, voters = [...found.keys()]) {
  const grid = Array.from({ length: 81 }, (_, i) => [
    ((i % 9) * (width - 1)) / 8,
    (Math.floor(i / 9) * (height - 1)) / 8,
  ]);
  const landed = found.map((motion, frame) => {
    const residual = compose(invert(truth[frame].flat()), motion.flat());
    return grid.map(([x, y]) => mapPoint(residual, x, y));
  });
  const middle = grid.map((_, i) =>
    ['x', 'y'].map((axis) => median(voters.map((frame) => landed[frame][i][axis]))),
  );
  return landed.map(
    (points) =>
      points.reduce((sum, { x, y }, i) => sum + Math.hypot(x - middle[i][0], y - middle[i][1]), 0) / 81,
  );
}
