// Linear light from a bracket, in units of the reference's exposure.
import { whole } from '../../pixels/geometry/rectangle.js';
import {
  add,
  fold,
  less,
  lookUp,
  mix,
  most,
  multiply,
  multiplyAdd,
  ramp,
  type Table,
} from '../../pixels/planes/arithmetic.js';
import { Blend } from '../planes/blend.js';
import { newPlane, newPlanes, withScratch } from '../../pixels/planes/heap.js';
import { SRGB_CURVE } from '../../pixels/colour/encoding.js';
import type { Method, Stack } from '../stack.js';
import { type Bracket, eachCleaned, ghostsOf, surveyBracket } from './bracket.js';
import { readerOf } from './repair.js';
import { arePlausible, estimateStep, type Pairs, recoverResponse } from './response.js';
import { cumulativeOf, valueAtShare } from './tone-match.js';

const PAIRS_PER_COLOUR = 60;
/** A frame's weight fades to nothing between these values of its brightest colour. */
const NEARLY_CLIPPED = [0.75, 0.95] as const;
/** What is patched from another frame serves only where nothing else does. */
const PATCH_WEIGHT = 0.01;
/** Between these values of its brightest colour, a frame begins to show what is there. */
const NEARLY_BLACK = [0.005, 0.02] as const;
/** What is burnt out in some frames and black in all others has at least this share of the burnt light. */
const SURE_SHARE = 0.4;

interface Survey {
  bracket: Bracket;
  response: Table;
  /** By frame, from the reference. */
  stops: number[];
}

/** For each frame in `order` but the last, with the next. */
function pairValues(stack: Stack, bracket: Bracket): Pairs[] {
  const { overview } = stack;
  const trusts = stack.frames.map((_, frame) => bracket.repairs[frame]?.sheet);
  return bracket.order.slice(1).map((brighter, index) =>
    withScratch(() => {
      stack.check();
      const frames = [bracket.order[index]!, brighter];
      const weights = newPlane(overview, 1);
      for (const sheet of frames.map((frame) => trusts[frame])) {
        if (sheet)
          multiply(weights, ramp(stack.recall(sheet, overview, whole(overview))[0]!, 0.9, 1), weights);
      }
      const layers = frames.map(readerOf(stack, overview, whole(overview)));
      for (const { cover } of layers) multiply(weights, cover ?? 1, weights);
      const [low, high] = layers.map(({ colours }) => colours.map((plane) => cumulativeOf(plane, weights)));
      return low!.flatMap((darker, colour) =>
        Array.from({ length: PAIRS_PER_COLOUR }, (_, step): Pairs[0] => {
          // Closer together at both ends, where the few very bright or dark pixels are.
          const share = (1 - Math.cos((Math.PI * (step + 0.5)) / PAIRS_PER_COLOUR)) / 2;
          return [valueAtShare(darker, share), valueAtShare(high![colour]!, share)];
        }),
      );
    }),
  );
}

function calibrate(stack: Stack, bracket: Bracket): Omit<Survey, 'bracket'> {
  const { order } = bracket;
  const pairs = pairValues(stack, bracket);
  const estimates = pairs.map(estimateStep);
  const given = order.map((frame) => stack.frames[frame]!.stops);
  const givenSteps =
    given.every((stops) => stops !== undefined) &&
    given.slice(1).map((stops, index) => stops - given[index]!);
  const isTrusted = givenSteps && arePlausible(givenSteps, estimates);
  const steps = isTrusted
    ? givenSteps
    : estimates.map((step, index) => step ?? refuseGap(stack, order.slice(index, index + 2)));

  const stops: number[] = [];
  order.forEach(
    (frame, place) => (stops[frame] = place === 0 ? 0 : stops[order[place - 1]!]! + steps[place - 1]!),
  );
  const relative = stops.map((each) => each - stops[stack.reference]!);
  if (!isTrusted) {
    const cause = givenSteps ? 'do not fit their brightness' : 'are not all known';
    const list = relative.map((each) => each.toFixed(1)).join(', ');
    stack.warn(
      `The frames' exposures ${cause}, so they were estimated: ${list} stops. The true ones (--ev) give truer light.`,
    );
  }
  return {
    response: stack.isExactSrgb ? SRGB_CURVE : recoverResponse(pairs, steps),
    stops: relative,
  };
}

function refuseGap({ frames, refuse }: Stack, neighbours: number[]): never {
  const names = neighbours.map((frame) => frames[frame]!.name).join(' and ');
  return refuse(
    `${names} have no tones in common, so their exposures cannot be estimated. Give them (--ev).`,
  );
}

export const radiance: Method<Survey> = {
  margin: ({ halvings }) => 2 * 2 ** halvings + 8,
  survey(stack) {
    const bracket = surveyBracket(stack);
    return { bracket, ...calibrate(stack, bracket) };
  },
  render(stack, { bracket, response, stops }, scale, area, wanted) {
    const blend = new Blend(area, stack.colours, 1);
    const lowest = newPlanes(stack.colours, area, 0);
    const shown = newPlane(area, 0);
    const darkest = bracket.order[0]!;
    eachCleaned(stack, bracket, scale, area, ({ frame, colours, trust }) => {
      const exposure = 2 ** stops[frame]!;
      const peak = fold(colours, most);
      const weight = ramp(peak, NEARLY_CLIPPED[1], NEARLY_CLIPPED[0]);
      most(shown, multiply(ramp(peak, ...NEARLY_BLACK, peak), weight, peak), shown);
      const burnt = multiply(ramp(weight, 0.1, 0), trust === 1 ? SURE_SHARE : multiply(trust, SURE_SHARE));
      multiply(weight, weight, weight);
      if (trust !== 1) multiply(weight, add(trust, PATCH_WEIGHT), weight);
      // Noise and the curve's error in the shadows both shrink with the exposure. What clips in all frames is the darkest's.
      multiplyAdd(weight, exposure ** 2, frame === darkest ? 1e-4 * exposure ** 2 : 0, weight);
      const lights = colours.map((plane) => multiply(lookUp(plane, response), 1 / exposure));
      blend.add(lights, weight);
      lights.forEach((light, colour) => most(lowest[colour]!, multiply(light, burnt, light), lowest[colour]));
    });
    const isTooDark = multiply(less(fold(blend.planes, most), fold(lowest, most)), ramp(shown, 0.2, 0));
    return {
      picture: blend.planes.map((plane, colour) => mix(plane, lowest[colour]!, isTooDark, plane)),
      ghosts: wanted.includes('ghosts') ? [ghostsOf(stack, bracket, scale, area)] : undefined,
    };
  },
};
