// The lamp's mirror image on a shiny sphere, among whatever else that mirrors.
import { type Direction, type Sphere, unit } from '../../../messages/lights.js';
import { quantile } from '../planes/ranks.js';
import { type Patch, placeOn } from './patch.js';

/** In radii. Beyond it the sphere mirrors the table, and the lamp would be over 5 degrees below that. */
const FARTHEST_CENTRE = 0.74;
const FARTHEST_PIXEL = 0.95;
/** What a pixel shows in this share of the frames is the room, not a lamp. */
const STEADY_SHARE = 0.75;
/** A spot ends at this share of its peak. */
const SPOT_EDGE = 0.35;
/** Of the frame's brightest spot, and of the usual frame's highlight. */
const FAINTEST_SPOT = 0.25;
const FAINTEST_HIGHLIGHT = 0.15;
/** A highlight's peak is so many times the brightness that most of the sphere stays below. */
const LEAST_CONTRAST = 4;
const MOST_OF_SPHERE = 0.75;
/** In squared radii: a lamp about 90 degrees wide. */
const LARGEST_SPOT = 0.5;
/** Of all the spots' scores. Less is glitter, as on something that is no sphere. */
const LEAST_DOMINANCE = 0.3;
/** A spot of less than this share of the usual size, or as much larger, is a glint or a wall. */
const LEAST_LIKENESS = 0.08;
/** A second spot that scores this share of the best could as well be the lamp. */
const RIVALRY = 0.75;

interface Spot {
  light: Direction;
  peak: number;
  pixels: number;
  /** Grows with its brightness, size and roundness. */
  score: number;
}

export interface Highlight {
  light: Direction;
  hasRival: boolean;
}

function steadyLight(patches: Patch[], inside: number[]): Float32Array {
  const steady = new Float32Array(patches[0]!.values.length);
  // Two frames may well share a lamp.
  if (patches.length < 3) return steady;
  const column = new Float32Array(patches.length);
  const rank = Math.floor((1 - STEADY_SHARE) * (patches.length - 1));
  for (const at of inside) {
    patches.forEach(({ values }, frame) => (column[frame] = values[at]!));
    steady[at] = column.sort()[rank]!;
  }
  return steady;
}

/** The lamp's direction is the mean of those that the spot's pixels mirror, for a camera that is far away. */
function describe(members: number[], { side, values }: Patch, sphere: Sphere): Spot | undefined {
  const peak = values[members[0]!]!;
  const sum: Direction = [0, 0, 0];
  let [total, sx, sy, sxx, sxy, syy] = [0, 0, 0, 0, 0, 0];
  for (const at of members) {
    const [x, y] = placeOn(sphere, side, at);
    const z = Math.sqrt(1 - x * x - y * y);
    const weight = values[at]! - SPOT_EDGE * peak;
    [2 * z * x, 2 * z * y, 2 * z * z - 1].forEach((part, axis) => (sum[axis]! += weight * part));
    [total, sx, sy] = [total + weight, sx + weight * x, sy + weight * y];
    [sxx, sxy, syy] = [sxx + weight * x * x, sxy + weight * x * y, syy + weight * y * y];
  }
  const [x, y] = [sx / total, sy / total];
  if (Math.hypot(x, y) > FARTHEST_CENTRE || members.length > LARGEST_SPOT * sphere.radius ** 2)
    return undefined;
  const ofPixel = 1 / (12 * sphere.radius ** 2);
  const [xx, xy, yy] = [sxx / total - x * x + ofPixel, sxy / total - x * y, syy / total - y * y + ofPixel];
  const roundness = (4 * (xx * yy - xy * xy)) / (xx + yy) ** 2;
  const score = peak ** 2 * Math.sqrt(members.length) * roundness;
  return { light: unit(sum), peak, pixels: members.length, score };
}

/** Grows a spot from each bright pixel, brightest first. One that runs into a brighter spot is only its glow. */
function spotsOf(patch: Patch, inside: number[], sphere: Sphere): Spot[] {
  const { side, values } = patch;
  const brightest = inside.reduce(
    (most, at) =>
      Math.hypot(...placeOn(sphere, side, at)) < FARTHEST_CENTRE ? Math.max(most, values[at]!) : most,
    0,
  );
  const ground = quantile(
    inside.map((at) => Math.abs(values[at]!)),
    MOST_OF_SPHERE,
  );
  const faintest = Math.max(FAINTEST_SPOT * brightest, LEAST_CONTRAST * ground);
  const seeds = inside.filter((at) => values[at]! > faintest).sort((a, b) => values[b]! - values[a]!);
  const owners = new Int32Array(values.length).fill(-1);
  return seeds.flatMap((seed) => {
    if (owners[seed]! >= 0) return [];
    owners[seed] = seed;
    const members = [seed];
    let isGlow = false;
    for (const at of members) {
      for (const next of [at - 1, at + 1, at - side, at + side]) {
        if (!(values[next]! > SPOT_EDGE * values[seed]!) || owners[next] === seed) continue;
        if (owners[next]! >= 0) isGlow = true;
        else {
          members.push(next);
          owners[next] = seed;
        }
      }
    }
    return (!isGlow && describe(members, patch, sphere)) || [];
  });
}

const byScore = (spots: Spot[]) => spots.toSorted((a, b) => b.score - a.score);

/** Each patch's highlight, if it has one. `sphere` is in the patches' pixels. */
export function findHighlights(
  patches: Patch[],
  sphere: Sphere,
  check: () => void,
): (Highlight | undefined)[] {
  const { side } = patches[0]!;
  const inside = Array.from({ length: side * side }, (_, at) => at).filter(
    (at) => Math.hypot(...placeOn(sphere, side, at)) < FARTHEST_PIXEL,
  );
  const steady = steadyLight(patches, inside);
  const candidates = patches.map(({ values }) => {
    check();
    const changing = new Float32Array(values.length);
    for (const at of inside) changing[at] = values[at]! - steady[at]!;
    return byScore(spotsOf({ side, values: changing }, inside, sphere));
  });
  // It is the same lamp in every frame, so its image is of about one size and brightness.
  const usual = (feature: 'peak' | 'pixels') =>
    quantile(
      candidates.flatMap(([best]) => best?.[feature] ?? []),
      0.5,
    );
  const [peak, pixels] = [usual('peak'), usual('pixels')];
  const likeness = (spot: Spot) => Math.min(spot.pixels / pixels, pixels / spot.pixels);
  return candidates.map((spots) => {
    const scored = byScore(spots.map((spot) => ({ ...spot, score: spot.score * likeness(spot) })));
    const [best, second] = scored;
    const total = scored.reduce((sum, { score }) => sum + score, 0);
    if (!best || best.peak < FAINTEST_HIGHLIGHT * peak || likeness(best) < LEAST_LIKENESS) return undefined;
    if (best.score < LEAST_DOMINANCE * total) return undefined;
    return { light: best.light, hasRival: (second?.score ?? 0) > RIVALRY * best.score };
  });
}
