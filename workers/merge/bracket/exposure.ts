// Exposure fusion, after Mertens, Kautz and Van Reeth (2007). Brightness alone goes through the pyramid, where each band
// comes from the frames with the most contrast in it. Colour comes from the well exposed frames, so that hues stay.
import { type Rectangle, whole } from '../../pixels/geometry/rectangle.js';
import {
  add,
  brightness,
  fold,
  lookUp,
  mix,
  most,
  multiply,
  squareRoot,
  subtract,
  tabulate,
} from '../../pixels/planes/arithmetic.js';
import { Blend, joinBands, levelSizes, mostHalvings, splitBands } from '../planes/blend.js';
import { blur, reduce } from '../planes/filters.js';
import { newPlane, type Plane, withScratch } from '../../pixels/planes/heap.js';
import type { Method, Sheet, Stack, Scale } from '../stack.js';
import { type Bracket, eachCleaned, ghostsOf, surveyBracket } from './bracket.js';
import { bendIntoRange, colourIn, paletteOf, shiftRegions, weakDetailOf } from './range.js';
import type { Cleaned } from './repair.js';

/** Of white: how far from the best value another still counts as well exposed. */
const EXPOSURE_SPREAD = 0.15;
/** A colour is truest where its brightest part is about this. */
const BEST_PEAK = 0.62;
/** A patch's colour is a guess, and counts for this much of a frame's own. */
const PATCH_WEIGHT = 0.05;
/** Bands with less energy than this are noise, and are averaged. */
const NOISE_ENERGY = 1e-5;
/** The coarsest bands are the lighting, not detail, and go by exposure alone. */
const LIGHTING_LEVELS = 3;
/** So many of the coarsest bands are too wide to be put back after the bend into range. */
const BENT_LEVELS = 5;

const near = (best: number, value: number) =>
  Math.exp(-((value - best) ** 2) / (2 * EXPOSURE_SPREAD ** 2)) + 1e-4;
const WELL_EXPOSED = tabulate((gray) => near(0.5, gray));
/** A camera turns hues just before they burn out. */
const TRUE_COLOUR = tabulate((peak) => near(BEST_PEAK, peak) * (Math.min(10 * (1 - peak), 1) + 0.02));

interface Survey {
  bracket: Bracket;
  /** The overview's fused brightness, what the bend into range takes from it, and what of that returns. */
  base: Sheet;
  /** Each cleaned frame's brightness there. */
  rests: Sheet[];
}

function contrastScore(band: Plane, exposedness: Plane): Plane {
  const score = blur(multiply(band, band));
  const preference = squareRoot(exposedness);
  return multiply(add(score, NOISE_ENERGY, score), squareRoot(preference, preference), score);
}

function addColour(blend: Blend, { colours, trust }: Cleaned): void {
  withScratch(() => {
    const weight = fold(colours, most);
    lookUp(weight, TRUE_COLOUR, weight);
    blend.add(colours, trust === 1 ? weight : multiply(weight, mix(trust, 1, PATCH_WEIGHT), weight));
  });
}

function fuseOverview(stack: Stack, bracket: Bracket): Omit<Survey, 'bracket'> {
  const { overview } = stack;
  const count = mostHalvings(overview);
  const detailLevels = count - LIGHTING_LEVELS;
  const blends = levelSizes(overview, count + 1).map(
    (size, level) => new Blend(size, 1, level < detailLevels ? 2 : 1),
  );
  const rests: Sheet[] = [];
  const colour = new Blend(overview, stack.colours, 1);
  eachCleaned(stack, bracket, overview, whole(overview), (cleaned) => {
    const { frame, colours } = cleaned;
    const gray = brightness(colours);
    rests[frame] = stack.keep([gray]);
    const { bands, rest } = splitBands(gray, count);
    let exposedness = lookUp(gray, WELL_EXPOSED);
    addColour(colour, cleaned);
    [...bands, rest].forEach((band, level) => {
      blends[level]!.add([band], level < detailLevels ? contrastScore(band, exposedness) : exposedness);
      exposedness = reduce(exposedness);
    });
  });
  const bands = blends.map(({ planes }) => planes[0]!);
  const fused = joinBands(bands.slice(0, -1), bands.at(-1)!);
  shiftRegions(fused, brightness(colour.planes));
  const lost = subtract(fused, bendIntoRange(fused, paletteOf(colour.planes, fused)));
  const detail = splitBands(lost, Math.max(0, count - BENT_LEVELS));
  const returned = joinBands(detail.bands.map(weakDetailOf), newPlane(detail.rest, 0));
  return { base: stack.keep([fused, lost, returned]), rests };
}

function fuse(stack: Stack, { bracket, base, rests }: Survey, scale: Scale, area: Rectangle): Plane[] {
  const blends = levelSizes(area, scale.halvings).map((size) => new Blend(size, 1, 2));
  const colour = new Blend(area, stack.colours, 1);
  eachCleaned(stack, bracket, scale, area, (cleaned) => {
    const { frame, colours } = cleaned;
    const gray = brightness(colours);
    let exposedness = lookUp(gray, WELL_EXPOSED);
    addColour(colour, cleaned);
    splitBands(gray, scale.halvings, stack.recall(rests[frame]!, scale, area)[0]).bands.forEach(
      (band, level) => {
        withScratch(() => blends[level]!.add([band], contrastScore(band, exposedness)));
        exposedness = reduce(exposedness);
      },
    );
  });
  const [coarse, lost, returned] = stack.recall(base, scale, area) as [Plane, Plane, Plane];
  const fused = joinBands(
    blends.map(({ planes }) => planes[0]!),
    coarse,
  );
  const palette = paletteOf(colour.planes, fused);
  const bent = bendIntoRange(fused, palette);
  withScratch(() => {
    const { bands } = splitBands(subtract(fused, bent), scale.halvings, lost);
    add(bent, joinBands(bands.map(weakDetailOf), returned), bent);
  });
  return colourIn(bent, palette);
}

export const exposure: Method<Survey> = {
  margin: ({ halvings }) => 6 * 2 ** halvings + 8,
  survey(stack) {
    const bracket = surveyBracket(stack);
    return { bracket, ...fuseOverview(stack, bracket) };
  },
  render: (stack, survey, scale, area, wanted) => ({
    picture: fuse(stack, survey, scale, area),
    ghosts: wanted.includes('ghosts') ? [ghostsOf(stack, survey.bracket, scale, area)] : undefined,
  }),
};
