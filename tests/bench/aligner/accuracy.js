import { median } from '#out/workers/align/statistics.js';
import { frameErrors, shakes, signedRandom } from '../../support/motions.js';
import { changing, relief, shoot, texture } from '../../support/scenes.js';
import { solve } from '../../support/solve.js';

const SIZE = { width: 360, height: 280 };
const SEEDS = [1, 2, 3, 4, 5];

/** A relief of which `spoil` may change any frame's value. */
const spoiled = (spoil) => (seed) => {
  const scene = relief(seed);
  const tools = { other: texture(seed + 50), noise: signedRandom(seed) };
  return (x, y, frame) => spoil(scene(x, y, frame), frame, { x, y, ...tools });
};

/** The last three go past what can be aligned, so that there are failures to flag. */
const CASES = {
  handheld: { scene: relief },
  'quarter shifts, 10 degrees': { scene: relief, shift: 0.25, degrees: 10 },
  'any turn, zooms of a third': { scene: relief, degrees: 180, zoom: 0.33 },
  'dark reference': { scene: spoiled((value, frame) => (frame ? value : value / 25)) },
  'blown-out reference': { scene: spoiled((value, frame) => (frame ? value : value * 2.3)) },
  'changing scene': { scene: changing, frames: 40 },
  'three frames': { scene: relief, frames: 3 },
  'rising noise': { scene: spoiled((value, frame, { noise }) => 100 + value / 8 + frame ** 2 * noise()) },
  'blank and unrelated frames': {
    scene: spoiled((value, frame, { x, y, other }) => ({ 3: 0, 7: 128 + 60 * other(x, y) })[frame] ?? value),
  },
  'half-frame shifts, 40 degrees': { scene: relief, shift: 0.5, degrees: 40 },
};

function measure({ scene, frames = 12, ...shake }, seed) {
  const truth = shakes(SIZE, frames, { ...shake, seed });
  const { poses, statuses } = solve(shoot(scene(seed), SIZE, truth));
  const isFlagged = statuses.map((status) => status !== 'aligned');
  // Flagged frames must not move the middle that the others are judged by.
  const trusted = [...poses.keys()].filter((frame) => !isFlagged[frame]);
  const errors = frameErrors(poses, truth, SIZE, trusted.length > 0 ? trusted : undefined);
  return errors.map((error, frame) => ({ error, isFlagged: isFlagged[frame] }));
}

const share = (frames, test) => `${frames.filter(test).length} of ${frames.length}`;

export function accuracy() {
  const all = [];
  const rows = Object.entries(CASES).map(([name, description]) => {
    const frames = SEEDS.flatMap((seed) => measure(description, seed));
    all.push(...frames);
    const row = {
      'median px': median(frames.map(({ error }) => error)).toFixed(3),
      'within 0.5 px': share(frames, ({ error }) => error <= 0.5),
      flagged: frames.filter(({ isFlagged }) => isFlagged).length,
    };
    return [name, row];
  });
  console.table(Object.fromEntries(rows));
  const flaggedAmong = (test) =>
    share(
      all.filter(({ error }) => test(error)),
      ({ isFlagged }) => isFlagged,
    );
  console.log(`Flagged: ${flaggedAmong((error) => error > 2)} frames more than 2 px off`);
  console.log(`Flagged: ${flaggedAmong((error) => error <= 0.5)} frames within 0.5 px`);
}
