import { describe, expect, test } from 'vitest';
import { IDENTITY, meanDistance } from '#out/workers/align/geometry/transform.js';
import { whole } from '#out/workers/pixels/geometry/rectangle.js';
import { shakes, signedRandom } from '../../support/motions.js';
import { relief, shoot, texture } from '../../support/scenes.js';
import { solve } from '../../support/solve.js';
import { expectAligned, SIZE } from './expect-aligned.js';
import { range } from './heap.js';

/** Each frame's distance from the truth, given the first. */
const errorsOf = ({ poses }, truth) => poses.map((pose, i) => meanDistance(pose, truth[i], whole(SIZE)));

function expectRightOrFlagged(solution, truth) {
  const isTrusted = (i) => solution.statuses[0] === 'aligned' && solution.statuses[i] === 'aligned';
  expect(errorsOf(solution, truth).filter((error, i) => error > 2 && isTrusted(i))).toEqual([]);
}

describe.each([1, 2, 3])('a bare relief (seed %i)', (seed) => {
  const bare = (lampStep) => relief(seed, { paintDepth: 0, lampStep });

  test('that was never moved stays put under lamps from all round', () => {
    const still = range(4, () => IDENTITY);
    expect(Math.max(...errorsOf(solve(shoot(bare(2.4), SIZE, still)), still))).toBeLessThan(1);
  });

  test.each([2, 3])('is right or flagged under %i lamps', (count) => {
    const truth = shakes(SIZE, count, { seed });
    expectRightOrFlagged(solve(shoot(bare(2.1), SIZE, truth)), truth);
  });
});

test('two lamps at right angles on a bare relief leave two places, and the estimate says so', () => {
  const truth = shakes(SIZE, 2);
  const solution = solve(shoot(relief(1, { paintDepth: 0, lampStep: Math.PI / 2 }), SIZE, truth));
  const [, frame] = solution.frames;
  expect(frame).toMatchObject({ status: 'doubtful', reason: expect.stringContaining('another place') });
  expect(frame.error).toBeGreaterThan(errorsOf(solution, truth)[1]);
});

test.each([1, 2, 3])('a dark frame that shows one window is right or flagged (seed %i)', (seed) => {
  const [room, noise] = [texture(seed), signedRandom(seed)];
  const scene = (x, y, frame) =>
    frame === 0 || Math.hypot(x - 45, y - 40) < 24 ? 128 + 60 * room(x, y) : 12 + 5 * noise();
  const truth = shakes(SIZE, 2, { seed });
  const solution = solve(shoot(scene, SIZE, truth));
  expectRightOrFlagged(solution, truth);
  const [{ pose }, window] = [solution.frames[1], { left: 35, top: 30, width: 20, height: 20 }];
  expect(meanDistance(pose, truth[1], window)).toBeLessThan(0.5);
});

test('shots that are repeated draw no flags', () => {
  const truth = shakes(SIZE, 5).flatMap((motion) => [motion, motion]);
  const lit = relief(1, { paintDepth: 8 });
  expectAligned(
    shoot((x, y, frame) => lit(x, y, frame >> 1), SIZE, truth),
    truth,
  );
});

test.each([1, 3, 4])('two takes of each shot keep a faint likeness in sight (seed %i)', (seed) => {
  const layers = range(6, (index) => texture(10 * seed + index));
  const scene = (x, y, frame) => 128 + 18 * layers[5](x, y) + 25 * layers[frame >> 1](x, y);
  const truth = shakes(SIZE, 10, { seed });
  expectAligned(shoot(scene, SIZE, truth), truth);
});

describe('an estimate above the limit', () => {
  const size = { width: 640, height: 480 };
  const truth = shakes(size, 4, { shift: 0.01, degrees: 0.2, zoom: 0 });
  const [fine, coarse, noise] = [texture(1, [3, 7, 15]), texture(2, [45]), signedRandom(1)];
  const lastFrame = (last) => {
    const scene = (x, y, frame) => 128 + 70 * coarse(x, y) + (frame === 3 ? last() : 25 * fine(x, y));
    return solve(shoot(scene, size, truth)).frames[3];
  };

  test('is no fault in a frame so far out of focus that it cannot be seen', () => {
    const { status, error } = lastFrame(() => 0);
    expect(error).toBeGreaterThan(0.8);
    expect(status).toBe('aligned');
  });

  test('is flagged in a frame that is only noisy', () => {
    expect(lastFrame(() => 120 * noise()).status).toBe('doubtful');
  });
});
