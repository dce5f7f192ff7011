// Exposure fusion, after Mertens, Kautz and Van Reeth (2007). Brightness alone goes through the pyramid, where each band
// comes from the frames with the most contrast in it. Colour comes from the well exposed frames, so that hues stay.
import { type Rectangle, whole } from '../../pixels/geometry/rectangle.js';
import {
  add,
  brightness,
  choose,
  clamp,
  distance,
  divide,
  fold,
  least,
  lookUp,
  most,
  multiply,
  multiplyAdd,
  ramp,
  squareRoot,
  subtract,
  tabulate,
  complement,
} from '../../pixels/planes/arithmetic.js';
import { Blend, joinBands, levelSizes, mostHalvings, splitBands } from '../planes/blend.js';
import { blur, expandBy, reduce, reduceBy } from '../planes/filters.js';
import { type Plane, withScratch } from '../../pixels/planes/heap.js';
import type { Method, Sheet, Stack, Scale } from '../stack.js';
import { type Bracket, eachCleaned, ghostsOf, surveyBracket } from './bracket.js';

/** Of white: how far from mid-gray a value still counts as well exposed. */
const EXPOSURE_SPREAD = 0.15;
/** Bands with less energy than this are noise, and are averaged. */
const NOISE_ENERGY = 1e-5;
/** The coarsest bands are the lighting, not detail, and go by exposure alone. */
const LIGHTING_LEVELS = 3;
/** Within this of black and white, values bend so as never to clip. */
const KNEE = 0.03;
/** A region keeps this much of its well exposed brightness, and this much of its distance from white. */
const LEAST_BRIGHTNESS = 0.6;
const LEAST_HEADROOM = 0.3;
/** Where this share of a region is out of range, it is shifted by half of what would bring that back. */
const REGION_SHARE = 0.25;
/** Colours follow the brightness up to this factor, beyond which they would be mostly noise. */
const MOST_COLOUR_GAIN = 1.5;

const WELL_EXPOSED = tabulate((value) => Math.exp(-((value - 0.5) ** 2) / (2 * EXPOSURE_SPREAD ** 2)) + 1e-4);

/** For -1 to 2. */
const SOFT_CLIP = tabulate((position) => {
  const toe = (value: number) => (value < KNEE ? KNEE ** 2 / (2 * KNEE - value) : value);
  return 1 - toe(1 - toe(3 * position - 1));
}, 3072);

interface Survey {
  bracket: Bracket;
  /** The fused brightness of the overview. */
  base: Sheet;
  /** Each cleaned frame's brightness there. */
  rests: Sheet[];
}

function contrastScore(band: Plane, exposedness: Plane): Plane {
  const score = blur(multiply(band, band));
  const preference = squareRoot(exposedness);
  return multiply(add(score, NOISE_ENERGY, score), squareRoot(preference, preference), score);
}

/**
 * Fused bands add up to more contrast than a picture can hold. Whole regions are shifted back, widest first, if they
 * are far darker or brighter than the `plain` blend of their well exposed pixels.
 */
function shiftIntoRange(fused: Plane, plain: Plane, finestLevel: number): Plane {
  const [lowest, highest] = [
    multiply(plain, LEAST_BRIGHTNESS),
    complement(multiply(complement(plain), LEAST_HEADROOM)),
  ];
  for (const level of [finestLevel + 2, finestLevel + 1, finestLevel].filter((each) => each > 0)) {
    withScratch(() => {
      const excess = subtract(fused, clamp(fused, lowest, highest));
      const share = blur(reduceBy(choose(distance(excess, 0), 1, 0), level));
      const shift = divide(blur(reduceBy(excess, level)), add(share, REGION_SHARE));
      subtract(fused, expandBy(shift, level, fused), fused);
    });
  }
  return fused;
}

function fuseOverview(stack: Stack, bracket: Bracket): Omit<Survey, 'bracket'> {
  const { overview } = stack;
  const count = mostHalvings(overview);
  const detailLevels = count - LIGHTING_LEVELS;
  const blends = levelSizes(overview, count + 1).map(
    (size, level) => new Blend(size, 1, level < detailLevels ? 2 : 1),
  );
  const rests: Sheet[] = [];
  const plain = new Blend(overview, 1, 1);
  eachCleaned(stack, bracket, overview, whole(overview), ({ frame, colours }) => {
    const gray = brightness(colours);
    rests[frame] = stack.keep([gray]);
    const { bands, rest } = splitBands(gray, count);
    let exposedness = lookUp(gray, WELL_EXPOSED);
    plain.add([gray], exposedness);
    [...bands, rest].forEach((band, level) => {
      blends[level]!.add([band], level < detailLevels ? contrastScore(band, exposedness) : exposedness);
      exposedness = reduce(exposedness);
    });
  });
  const bands = blends.map(({ planes }) => planes[0]!);
  const fused = joinBands(bands.slice(0, -1), bands.at(-1)!);
  return { base: stack.keep([shiftIntoRange(fused, plain.planes[0]!, detailLevels)]), rests };
}

/** Gives `colours` the brightness of `gray`, and no more saturation than fits between black and white. */
function withBrightness(colours: Plane[], gray: Plane): Plane[] {
  const own = brightness(colours);
  const gain = least(divide(add(gray, 0.05), add(own, 0.05)), MOST_COLOUR_GAIN);
  const tints = colours.map((plane) => subtract(plane, own, plane));
  least(gain, divide(complement(gray), add(fold(tints, most), 1e-6)), gain);
  least(gain, divide(gray, multiplyAdd(fold(tints, least), -1, 1e-6)), gain);
  return tints.map((tint) => multiplyAdd(tint, gain, gray, tint));
}

function fuse(stack: Stack, { bracket, base, rests }: Survey, scale: Scale, area: Rectangle): Plane[] {
  const blends = levelSizes(area, scale.halvings).map((size) => new Blend(size, 1, 2));
  const colour = new Blend(area, stack.colours, 1);
  eachCleaned(stack, bracket, scale, area, ({ frame, colours }) => {
    const gray = brightness(colours);
    let exposedness = lookUp(gray, WELL_EXPOSED);
    const unburnt = fold(colours, most);
    colour.add(colours, multiply(add(ramp(unburnt, 1, 0.9, unburnt), 0.02, unburnt), exposedness, unburnt));
    splitBands(gray, scale.halvings, stack.recall(rests[frame]!, scale, area)[0]).bands.forEach(
      (band, level) => {
        withScratch(() => blends[level]!.add([band], contrastScore(band, exposedness)));
        exposedness = reduce(exposedness);
      },
    );
  });
  const fused = joinBands(
    blends.map(({ planes }) => planes[0]!),
    stack.recall(base, scale, area)[0]!,
  );
  return withBrightness(colour.planes, lookUp(multiplyAdd(fused, 1 / 3, 1 / 3), SOFT_CLIP));
}

export const exposure: Method<Survey> = {
  margin: ({ halvings }) => 5 * 2 ** halvings + 8,
  survey(stack) {
    const bracket = surveyBracket(stack);
    return { bracket, ...fuseOverview(stack, bracket) };
  },
  render: (stack, survey, scale, area, wanted) => ({
    picture: fuse(stack, survey, scale, area),
    ghosts: wanted.includes('ghosts') ? [ghostsOf(stack, survey.bracket, scale, area)] : undefined,
  }),
};
