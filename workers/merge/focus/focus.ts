// Focus stacking. The pyramid method takes each band of each place from the frames with the most detail there, after
// Burt and Kolczynski (1993). The depth method chooses among whole pixels, by a smoother measure.
import { type Rectangle, whole } from '../../pixels/geometry/rectangle.js';
import { backdropOf, overBackdrop } from '../backdrop.js';
import {
  add,
  brightness,
  clamp,
  least,
  mix,
  most,
  multiply,
  multiplyAdd,
  ramp,
} from '../../pixels/planes/arithmetic.js';
import { Blend, joinBands, levelSizes, mostHalvings, splitBands } from '../planes/blend.js';
import { blur, expandBy, reduce, erode } from '../planes/filters.js';
import { newPlanes, type Plane, withScratch } from '../../pixels/planes/heap.js';
import { quantile } from '../planes/ranks.js';
import type { Layer, Method, Sheet, Stack, Scale } from '../stack.js';
import { paintStrokes } from '../strokes.js';
import { halvedArea } from '../tiles.js';
import { detailEnergy, detailScores } from './detail.js';
import { flickerGains } from './flicker.js';

/** Added to every energy, in units of the noise's, so that smooth areas get the mean of the frames. */
const NOISE_FLOORS = 1.5;
/**
 * The plane of focus lies between two frames more often than on one, and resampling softens a little more. So the
 * finest band is carried this much beyond the best frames, away from the mean of all: nothing where they are alike.
 */
const EXTRAPOLATION = 0.1;
/** For depth, the detail around a place counts this much, and each time twice as far around, this much again. */
const SURROUNDINGS_WEIGHT = 0.7;

interface Survey {
  gains: number[][];
  floor: number;
  /** The merged overview, for the pyramid method. */
  base?: Sheet;
  /** The detail around each place of each frame. */
  surroundings: Sheet[];
}

function evenedReader(scale: Scale, area: Rectangle, gains: number[][]) {
  return (frame: number): Layer => {
    const layer = scale.read(frame, area);
    layer.colours.forEach((plane, colour) => {
      if (gains[frame]![colour] !== 1) multiply(plane, gains[frame]![colour]!, plane);
    });
    return layer;
  };
}

/** Gives the function that reads a frame's area, evened out and with no holes. */
function wholeReader(stack: Stack, scale: Scale, area: Rectangle, gains: number[][]) {
  const read = evenedReader(scale, area, gains);
  const backdrop = backdropOf(stack, read);
  return (frame: number): Layer => {
    stack.check();
    if (frame === stack.reference) return { colours: backdrop.colours };
    const layer = read(frame);
    return { colours: overBackdrop(layer, backdrop), cover: layer.cover };
  };
}

function evenedDetail(stack: Stack, frame: number, gains: number[][]): Plane {
  const detail = stack.detail(frame, whole(stack.overview));
  return multiply(detail, quantile(gains[frame]!, 0.5) ** 2, detail);
}

const bandsAt = (pyramids: { bands: Plane[] }[], level: number) => pyramids.map(({ bands }) => bands[level]!);
const lumaBands = (pyramids: { bands: Plane[] }[]) =>
  pyramids[0]!.bands.map((_, level) => brightness(bandsAt(pyramids, level)));

function joinBlends(blends: Blend[], rests: Plane[]): Plane[] {
  return rests.map((rest, colour) =>
    joinBands(
      blends.map(({ planes }) => planes[colour]!),
      rest,
    ),
  );
}

function mergeOverview(stack: Stack, gains: number[][], floor: number): Plane[] {
  const { overview, colours } = stack;
  const count = Math.max(1, mostHalvings(overview));
  const sizes = levelSizes(overview, count + 1);
  const blends = sizes.slice(0, -1).map((size) => new Blend(size, colours, 8));
  const rests = newPlanes(colours, sizes.at(-1)!, 0);
  const read = wholeReader(stack, overview, whole(overview), gains);
  stack.frames.forEach((_, frame) =>
    withScratch(() => {
      const { colours: planes, cover } = read(frame);
      const pyramids = planes.map((plane) => splitBands(plane, count));
      const finer = evenedDetail(stack, frame, gains);
      const scores = detailScores(lumaBands(pyramids), { level: stack.halvings, finer, floor, cover });
      blends.forEach((blend, level) => blend.add(bandsAt(pyramids, level), scores[level]!));
      rests.forEach((sum, colour) => multiplyAdd(pyramids[colour]!.rest, 1 / stack.frames.length, sum, sum));
    }),
  );
  return joinBlends(blends, rests);
}

function surroundingsOf(detail: Plane, noise: number): Plane {
  const widen = (plane: Plane): Plane =>
    mostHalvings(plane) <= 1
      ? plane
      : multiplyAdd(expandBy(widen(reduce(plane)), 1, plane), SURROUNDINGS_WEIGHT, plane);
  return widen(blur(most(add(detail, -noise), 0)));
}

function byPyramid(stack: Stack, { gains, floor, base }: Survey, scale: Scale, area: Rectangle): Plane[] {
  const rests = stack.recall(base!, scale, area);
  if (scale.halvings === 0) return rests;
  const blends = levelSizes(area, scale.halvings).map((size) => new Blend(size, stack.colours, 8));
  const finestSums = newPlanes(stack.colours, area, 0);
  const [darkest, brightest] = [
    newPlanes(stack.colours, area, Infinity),
    newPlanes(stack.colours, area, -Infinity),
  ];
  const read = wholeReader(stack, scale, area, gains);
  const readSmall = wholeReader(stack, stack.overview, halvedArea(area, scale.halvings), gains);
  stack.frames.forEach((_, frame) =>
    withScratch(() => {
      const small = readSmall(frame).colours;
      const { colours, cover } = read(frame);
      colours.forEach((plane, colour) => {
        least(darkest[colour]!, plane, darkest[colour]);
        most(brightest[colour]!, plane, brightest[colour]);
      });
      const pyramids = colours.map((plane, colour) => splitBands(plane, scale.halvings, small[colour]));
      const scores = detailScores(lumaBands(pyramids), { level: 0, floor, cover });
      blends.forEach((blend, level) => blend.add(bandsAt(pyramids, level), scores[level]!));
      bandsAt(pyramids, 0).forEach((band, colour) => add(finestSums[colour]!, band, finestSums[colour]));
    }),
  );
  blends[0]!.planes.forEach((band, colour) => {
    multiply(band, 1 + EXTRAPOLATION, band);
    multiplyAdd(finestSums[colour]!, -EXTRAPOLATION / stack.frames.length, band, band);
  });
  // Bands of different frames can add up to a rim darker or brighter than any frame has.
  return joinBlends(blends, rests).map((plane, colour) => {
    const [low, high] = [darkest[colour]!, brightest[colour]!];
    return clamp(plane, mix(low, high, -EXTRAPOLATION), mix(high, low, -EXTRAPOLATION), plane);
  });
}

/** The picture, then each pixel's depth from 0 at the first frame to 1 at the last. */
function byDepth(
  stack: Stack,
  { gains, floor, surroundings }: Survey,
  scale: Scale,
  area: Rectangle,
): Plane[] {
  const blend = new Blend(area, stack.colours + 1, 16);
  const read = wholeReader(stack, scale, area, gains);
  const { halvings } = scale;
  stack.frames.forEach((_, frame) =>
    withScratch(() => {
      const { colours, cover } = read(frame);
      const [around] = stack.recall(surroundings[frame]!, scale, area) as [Plane];
      const score = expandBy(multiplyAdd(around, SURROUNDINGS_WEIGHT, floor / NOISE_FLOORS), halvings, area);
      if (halvings > 0) {
        const energy = detailEnergy(splitBands(brightness(colours), halvings).bands);
        add(score, expandBy(blur(reduce(energy), 2), halvings, area), score);
      }
      if (cover) multiply(score, ramp(erode(cover, 2 ** (halvings + 1)), 0, 1), score);
      blend.add([...colours, frame / Math.max(1, stack.frames.length - 1)], score);
    }),
  );
  return blend.planes;
}

export const focus: Method<Survey> = {
  margin: ({ halvings }) => 4 * 2 ** halvings + 8,
  survey(stack) {
    const { frames, settings } = stack;
    const gains = flickerGains(stack);
    const noise = quantile(
      frames.map((frame) => frame.noise),
      0.5,
    );
    const floor = NOISE_FLOORS * noise;
    const surroundings = frames.map((_, frame) =>
      withScratch(() => stack.keep([surroundingsOf(evenedDetail(stack, frame, gains), noise)])),
    );
    const base = settings.method === 'pyramid' ? stack.keep(mergeOverview(stack, gains, floor)) : undefined;
    return { gains, floor, base, surroundings };
  },
  render(stack, survey, scale, area, wanted) {
    const chosen =
      !survey.base || wanted.includes('depthMap') ? byDepth(stack, survey, scale, area) : undefined;
    const picture = survey.base ? byPyramid(stack, survey, scale, area) : chosen!.slice(0, -1);
    paintStrokes(stack, scale, area, picture, evenedReader(scale, area, survey.gains));
    return { picture, depthMap: chosen?.slice(-1) };
  },
};
