import { expect, test } from 'vitest';
import { compose, translation, turnAbout } from '#out/workers/align/geometry/transform.js';
import { shakes, signedRandom } from '../../support/motions.js';
import { relief, shoot } from '../../support/scenes.js';
import { solve } from '../../support/solve.js';
import { CENTRE, expectAligned, SIZE } from './expect-aligned.js';

const turned = (motions, turnOf, zoomOf = () => 1) =>
  motions.map((motion, i) => (i ? compose(motion, turnAbout(CENTRE, turnOf(i), zoomOf(i))) : motion));

test.each([1, 2])('frames that are turned anyhow are found (seed %i)', (seed) => {
  const random = signedRandom(seed);
  const truth = turned(shakes(SIZE, 6, { seed }), () => Math.PI * random());
  expectAligned(shoot(relief(seed), SIZE, truth), truth);
});

test.each([
  ['a zoom of 1.5', 0, 1.5],
  ['a zoom of 1 / 1.5', 0, 1 / 1.5],
  ['a turn with a zoom', 2.2, 1.4],
])('%s is found', (_, turn, zoom) => {
  const truth = turned(
    shakes(SIZE, 6),
    (i) => (i === 3 ? turn : 0),
    (i) => (i === 3 ? zoom : 1),
  );
  expectAligned(shoot(relief(), SIZE, truth), truth);
});

test.each([
  ['a short stack', 6, SIZE],
  ['a long one, where they hold later groups', 42, { width: 150, height: 100 }],
])('frames on their side are found in %s', (_, count, size) => {
  const isSideways = (i) => i % 3 === 2;
  const quarter = compose(translation(size.height - 1, 0), turnAbout({ x: 0, y: 0 }, Math.PI / 2));
  const truth = shakes(size, count).map((motion, i) => (isSideways(i) ? compose(quarter, motion) : motion));
  const upright = shoot(relief(), size, truth);
  const sideways = shoot(relief(), { width: size.height, height: size.width }, truth);
  expectAligned(
    upright.map((frame, i) => (isSideways(i) ? sideways[i] : frame)),
    truth,
  );
});

test('a model without turns flags a frame that is upside down', () => {
  const truth = turned(shakes(SIZE, 5, { degrees: 0, zoom: 0 }), (i) => (i === 2 ? Math.PI : 0));
  const { statuses } = solve(shoot(relief(), SIZE, truth), { model: 'translation' });
  expect(statuses).toEqual(['aligned', 'aligned', 'failed', 'aligned', 'aligned']);
});
