import { describe, expect, test } from 'vitest';
import {
  compose,
  IDENTITY,
  mapPoint,
  translation,
  turnAbout,
} from '#out/workers/align/geometry/transform.js';
import { paint } from '../../support/images.js';
import { shakes, signedRandom } from '../../support/motions.js';
import { changing, relief, shoot, texture } from '../../support/scenes.js';
import { solve } from '../../support/solve.js';
import { CENTRE, expectAligned, SIZE, worstError } from './expect-aligned.js';
import { range } from './heap.js';

const recovers = (scene, truth, ...rest) => expectAligned(shoot(scene, SIZE, truth), truth, ...rest);

describe('each model recovers its own motions and stays within them', () => {
  const random = signedRandom(5);
  const bend = (motions, entries) =>
    motions.map((motion, i) =>
      i
        ? compose(
            motion,
            IDENTITY.map((one, k) => one + (entries[k] ?? 0) * random()),
          )
        : motion,
    );
  const isFlat = (m) => m[6] === 0 && m[7] === 0;
  const keepsAngles = (m) => isFlat(m) && Math.hypot(m[0] - m[4], m[1] + m[3]) < 1e-12;
  const keepsLengths = (m) => keepsAngles(m) && Math.abs(Math.hypot(m[0], m[3]) - 1) < 1e-12;

  test.each([
    ['translation', shakes(SIZE, 6, { degrees: 0, zoom: 0 }), (m) => keepsLengths(m) && m[1] === 0],
    ['rigid', shakes(SIZE, 6, { degrees: 4, zoom: 0 }), keepsLengths],
    ['similarity', shakes(SIZE, 6, { zoom: 0.04 }), keepsAngles],
    ['affine', bend(shakes(SIZE, 6), { 0: 0.02, 1: 0.02 }), isFlat],
    ['homography', bend(shakes(SIZE, 6), { 6: 2e-4, 7: 2e-4 }), (m) => m[8] === 1],
  ])('%s', (model, truth, isWithin) => {
    expect(recovers(relief(), truth, { model }).poses.filter((pose) => !isWithin(pose))).toEqual([]);
  });

  test('one sheared frame among unsheared ones keeps its shear', () => {
    const truth = shakes(SIZE, 8);
    recovers(relief(), truth.with(3, compose(truth[3], [1.01, 0.01, 0, 0, 0.99, 0, 0, 0, 1])));
  });
});

describe('the start is robust to', () => {
  test.each([1, 2])('shifts of a quarter and turns of 10 degrees (seed %i)', (seed) => {
    recovers(relief(seed), shakes(SIZE, 8, { shift: 0.25, degrees: 10, seed }));
  });

  test('having two frames only', () => {
    recovers(changing(), shakes(SIZE, 2, { shift: 0.2, degrees: 8 }));
  });

  test('a tripod that was knocked half-way', () => {
    recovers(
      relief(),
      range(10, (i) => (i < 5 ? IDENTITY : translation(17, -12))),
    );
  });

  test.each([
    ['very dark', (value) => value / 25],
    ['blown-out', (value) => value * 2.3],
  ])('a %s reference', (_, expose) => {
    const scene = relief();
    recovers(
      (x, y, frame) => (frame ? scene(x, y, frame) : expose(scene(x, y, 0))),
      shakes(SIZE, 8),
      {},
      0.4,
    );
  });

  test('a shift beyond a small crop', () => {
    const crop = { left: 80, top: 60, width: 48, height: 48 };
    const truth = range(6, (i) => translation(...(i === 4 ? [38, -30] : [i, 0])));
    recovers(relief(), truth, { model: 'translation', selection: { crop } });
  });
});

describe('a frame that cannot be aligned', () => {
  const truth = shakes(SIZE, 8);
  const spoilers = {
    black: () => 0,
    unrelated: (x, y) => 128 + 60 * other(x, y),
    noise: () => 8 + 4 * noise(),
  };
  const other = texture(77);
  const noise = signedRandom(3);
  const spoiled = (kind, index) =>
    shoot(relief(), SIZE, truth).with(index, paint(SIZE.width, SIZE.height, 1, Uint8Array, spoilers[kind]));

  test.each(Object.keys(spoilers).flatMap((kind) => [0, 3].map((index) => [kind, index])))(
    'is flagged alone: %s at %i',
    (kind, index) => {
      const { frames, statuses, poses } = solve(spoiled(kind, index));
      expect(statuses).toEqual(range(8, (i) => (i === index ? 'failed' : 'aligned')));
      expect(frames[index]).toMatchObject({
        pose: IDENTITY,
        error: null,
        reason: expect.stringContaining('matches'),
        cause: 'unmatched',
      });
      expect(worstError(poses.toSpliced(index, 1), truth.toSpliced(index, 1))).toBeLessThan(0.25);
    },
  );

  test('is never the automatic reference', () => {
    const { reference, poses } = solve(spoiled('black', 0), { reference: 'auto' });
    expect(reference).toBeGreaterThan(0);
    expect(poses[reference]).toEqual(IDENTITY);
  });

  test('includes one that the model cannot fit', () => {
    const turned = range(6, (i) => turnAbout(CENTRE, i === 2 ? 0.06 : 0));
    const { statuses } = solve(shoot(relief(), SIZE, turned), { model: 'translation' });
    expect(statuses.map((status) => status === 'aligned')).toEqual(range(6, (i) => i !== 2));
  });

  test('includes stripes, which match anywhere along themselves', () => {
    const stripes = (x) => 128 + 60 * other(x, 0);
    expect(solve(shoot(stripes, SIZE, shakes(SIZE, 4))).statuses).not.toContain('aligned');
  });
});

describe('a larger part that moves by itself is left out', () => {
  const truth = shakes(SIZE, 6, { degrees: 0.3, shift: 0.02 });
  const [still, moving] = [relief(), texture(9)];
  const scene = (x, y, frame) => (x < 85 ? still(x, y, frame) : 128 + 80 * moving(x + 3 * frame, y));
  const frames = shoot(scene, SIZE, truth);
  const stillPart = { width: 80, height: 160 };
  const errorWith = (selection, rasters = frames) =>
    worstError(solve(rasters, { selection }).poses, truth, stillPart);

  test('not by default', () => {
    expect(errorWith({})).toBeGreaterThan(0.6);
  });

  test.each([
    ['a crop', { crop: { left: 0, top: 0, ...stillPart } }],
    ['an ignored area', { ignore: [{ left: 82, top: 0, width: 118, height: 160 }] }],
    ['a mask', { mask: { ...SIZE, allowed: Uint8Array.from(range(200 * 160, (i) => i % 200 < 82)) } }],
  ])('by %s', (_, selection) => {
    expect(errorWith(selection)).toBeLessThan(0.3);
  });

  test('by transparency', () => {
    const cutOut = ({ samples }) =>
      paint(200, 160, 2, Uint8Array, (x, y, c) => (c ? 255 * (x < 78) : samples[y * 200 + x]));
    expect(errorWith({}, frames.map(cutOut))).toBeLessThan(0.3);
  });
});

test('frames of different sizes are aligned', () => {
  const truth = shakes(SIZE, 5);
  const frames = shoot(relief(), SIZE, truth).with(2, shoot(relief(), { width: 171, height: 183 }, truth)[2]);
  expectAligned(frames, truth);
});

test('a large frame is aligned from a sample of its tiles, even if little of it has detail', () => {
  const size = { width: 1400, height: 1000 };
  const detail = texture(4);
  const truth = shakes(size, 3, { shift: 0.01, degrees: 0.3, zoom: 0 });
  const scene = (x, y) => (Math.hypot(x - 950, y - 400) < 230 ? 128 + 60 * detail(x, y) : 20);
  expectAligned(shoot(scene, size, truth), truth, { model: 'rigid' }, 0.1);
});

describe('a long series that drifts out of its first frame', () => {
  const size = { width: 128, height: 112 };
  const truth = range(60, (i) => translation(2.5 * (i - 30), Math.sin(i - 30)));
  const frames = shoot(changing(), size, truth);
  const options = { model: 'translation', reference: 30 };

  test('is followed from neighbour to neighbour', () => {
    const { poses } = expectAligned(frames, truth, options, 0.5);
    expect(mapPoint(poses[30], 5, 7)).toEqual({ x: 5, y: 7 });
  });

  test('resumes from any group to the very same result', () => {
    const checkpoints = [];
    const unbroken = solve(frames, { ...options, onGroup: (done) => checkpoints.push(JSON.stringify(done)) });
    expect(checkpoints).toHaveLength(5);
    for (const checkpoint of checkpoints) {
      expect(JSON.stringify(solve(frames, { ...options, done: JSON.parse(checkpoint) }))).toBe(
        JSON.stringify(unbroken),
      );
    }
  });
});

test.each([
  [16, 16],
  [17, 400],
  [3000, 19],
])('frames of %ix%i get an answer', (width, height) => {
  const truth = [IDENTITY, translation(0.6, -0.4), translation(-1, 0.3)];
  const { poses } = solve(shoot(changing(), { width, height }, truth), { model: 'translation' });
  expect(worstError(poses, truth, { width, height })).toBeLessThan(1.2);
});
