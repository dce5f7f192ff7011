// How much exposure, light and focus change through a stack.
import { median } from '../../align/statistics.js';
import { cellsOf, isFollowed, type Shift, shiftBetween, shiftsOf, usualCells } from './cells.js';
import { comparePatches, type Difference } from './compare-patches.js';
import { type Glance, meanOf } from './glance.js';

const TONE_CELLS = 10;
const DETAIL_CELLS = 5;
/** Of 255: added before a ratio is taken, so that noise in the dark counts little. */
const BLACK = 6;
/** A ratio below any camera's step. */
const SAME_BRIGHTNESS = 1.05;
/** Beyond this ratio to the darkest frame, and this mean, the steps of a bracket shrink. */
const NEAR_DARKEST = 1.3;
const NEAR_WHITE = 220;

/** The differences are those from one frame to the next. */
export interface Changes extends Difference {
  /** Between frames half the stack apart, where the small steps of a lamp add up. */
  distant: Difference;
  /** The brightest frame's mean over the darkest's. */
  brightness: number;
  /** It leaves a middling brightness and comes back to it. */
  returns: boolean;
  /** From each frame to the next brighter: how much gets darker, for all that gets brighter. */
  reversal: number;
  /** How far a cell's sharpness strays, as a logarithm: in all, and apart from that of its whole frame. */
  sharpness: number;
  localSharpness: number;
  /** How much of a cell's sharpness carries over to the next frame, up to 1. */
  steadiness: number;
}

const rootMeanSquare = (values: number[]) => Math.sqrt(meanOf(values.map((value) => value * value)));

/** By frame, the logarithms of the stronger half of the cells, from each cell's mean. */
function strays(frames: number[][]): number[][] {
  const usual = usualCells(frames);
  const least = median(usual);
  const logs = frames.map((cells) => cells.filter((_, cell) => usual[cell]! >= least).map(Math.log));
  const means = usualCells(logs);
  return logs.map((cells) => cells.map((value, cell) => value - means[cell]!));
}

function apartFromFrames(frames: number[][]): number[][] {
  return frames.map((cells) => {
    const common = median(cells);
    return cells.map((value) => value - common);
  });
}

/** That of the typical cell, which a passer-by does not touch. */
const spreadOf = (frames: number[][]) =>
  median(frames[0]!.map((_, cell) => rootMeanSquare(frames.map((cells) => cells[cell]!))));

function reversalOf(tones: number[][]): number {
  const sorted = tones.toSorted((a, b) => meanOf(a) - meanOf(b));
  const steps = sorted
    .slice(1)
    .flatMap((cells, frame) => cells.map((tone, cell) => tone - sorted[frame]![cell]!));
  const total = (sign: number) => meanOf(steps.map((step) => Math.max(sign * step, 0)));
  return total(-1) / (total(1) || 1);
}

function hasReturn(means: number[]): boolean {
  const isMiddling = (mean: number) => mean > NEAR_DARKEST * Math.min(...means) && mean < NEAR_WHITE;
  return means.some((mean, frame) => {
    const isAlike = (other: number) => Math.abs(Math.log(other / mean)) < Math.log(SAME_BRIGHTNESS);
    const leaves = means.findIndex((other, index) => index > frame && !isAlike(other));
    return isMiddling(mean) && leaves >= 0 && means.slice(leaves).some(isAlike);
  });
}

function steadinessOf(frames: number[][]): number {
  const steps = frames
    .slice(1)
    .flatMap((cells, frame) => cells.map((value, cell) => value - frames[frame]![cell]!));
  return 1 - (rootMeanSquare(steps) / (rootMeanSquare(frames.flat()) || 1)) ** 2 / 2;
}

/** The mean over all pairs of frames that are `gap` apart. */
function differenceAcross(gap: number, glances: Glance[], steps: Shift[]): Difference {
  const pairs = glances.slice(gap).map((later, frame) => {
    const shift = steps.slice(frame, frame + gap).reduce((a, b) => ({ x: a.x + b.x, y: a.y + b.y }));
    return comparePatches(glances[frame]!, later, shift, BLACK);
  });
  const usual = (name: keyof Difference) => meanOf(pairs.map((pair) => pair[name]));
  return { novelty: usual('novelty'), totalNovelty: usual('totalNovelty'), shading: usual('shading') };
}

/** Takes each frame in three sizes, in the stack's order. The largest shows blur. */
export function measureChanges(small: Glance[], medium: Glance[], large: Glance[]): Changes {
  const steps = small.slice(1).map((glance, frame) => shiftBetween(small[frame]!, glance));
  const shifts = shiftsOf(steps);
  const tones = large.map((glance, frame) =>
    cellsOf(glance, shifts[frame]!, TONE_CELLS, (at) => glance.values[at]! + BLACK),
  );
  const means = tones.map(meanOf);
  const details = large.map((glance, frame) => {
    const { values, width } = glance;
    const energy = (at: number) =>
      (4 * values[at]! - values[at - 1]! - values[at + 1]! - values[at - width]! - values[at + width]!) ** 2;
    return cellsOf(glance, shifts[frame]!, DETAIL_CELLS, energy).map(
      (mean) => Math.sqrt(mean + 1) / means[frame]!,
    );
  });
  const sharpness = strays(details.filter((_, frame) => isFollowed(shifts[frame]!)));
  return {
    brightness: Math.max(...means) / Math.min(...means),
    returns: hasReturn(means),
    reversal: reversalOf(tones),
    ...differenceAcross(1, medium, steps),
    distant: differenceAcross(Math.ceil(medium.length / 2), medium, steps),
    sharpness: spreadOf(sharpness),
    localSharpness: spreadOf(apartFromFrames(sharpness)),
    steadiness: steadinessOf(sharpness),
  };
}
