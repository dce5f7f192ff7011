// Finds where a frame shows something else than a guide of another exposure does.
import {
  add,
  complement,
  fold,
  least,
  lookUp,
  mix,
  most,
  multiply,
  multiplyAdd,
  ramp,
  subtract,
} from '../../pixels/planes/arithmetic.js';
import { blur, dilate, erode, fillIn } from '../planes/filters.js';
import { newPlane, newPlanes, type Plane, withScratch } from '../../pixels/planes/heap.js';
import { matchTones, type ToneMatch } from './tone-match.js';

/** At the usual strength, a difference of this much of white is a ghost. */
const GHOST_DIFFERENCE = 0.03;
const USUAL_STRENGTH = 50;
/** In pixels: a moving thing may resemble its background in places, so the gaps between its parts are closed. */
const GAP = 5;
const RIM = 2;
/** What is burnt out would be at least this bright even if its lamp flickered. */
const SURELY_BRIGHT = 0.8;
/** A camera mixes its colours, so a weak one may stray by this share of its distance from the strongest. */
const CROSSTALK = 0.1;
/** A pixel on an edge is a mix of tones, and may stray by this share of the contrast that both frames have there. */
const EDGE_PLAY = 0.3;

export const matchColours = (guide: Plane[], frame: Plane[], weights?: Plane) =>
  guide.map((plane, colour) => matchTones(plane, frame[colour]!, weights));

/** 1 where all colours are values to go by, and 0 where one is burnt out, which in a camera also bends the others. */
export const unclipped = (colours: Plane[]) => ramp(fold(colours, most), 0.98, 0.92);

/** How far each value lies outside what the guide's values around it allow. Above `ceiling`, all values are alike. */
function excess(guide: Plane, own: Plane, { lowest, highest }: ToneMatch, ceiling = 1): Plane {
  const under = subtract(lookUp(least(mix(erode(guide), guide, 0.5), ceiling), lowest), own);
  const over = subtract(least(own, ceiling), lookUp(mix(dilate(guide), guide, 0.5), highest));
  return most(under, over, over);
}

const contrastOf = (plane: Plane) => subtract(dilate(plane), erode(plane));

/** How much each pixel differs from the guide. A burnt pixel tells only that something bright was there. */
export function mismatch(guide: Plane[], frame: Plane[], tones: ToneMatch[], weights: Plane): Plane {
  const worst = newPlane(frame[0]!, 0);
  return withScratch(() => {
    const [guiding, own] = [fold(guide, most), fold(frame, most)];
    tones.forEach((tone, colour) =>
      withScratch(() => {
        const weakness = most(subtract(guiding, guide[colour]!), subtract(own, frame[colour]!));
        most(worst, multiplyAdd(weakness, -CROSSTALK, excess(guide[colour]!, frame[colour]!, tone)), worst);
      }),
    );
    multiply(worst, erode(unclipped([guiding, own])), worst);
    most(worst, excess(guiding, own, matchTones(guiding, own, weights), SURELY_BRIGHT), worst);
    multiplyAdd(least(contrastOf(guiding), contrastOf(own)), -EDGE_PLAY, worst, worst);
    return worst;
  });
}

/** From 1 where the frame agrees with its guide to 0 on and around a ghost. `strength` goes from 0 to 100. */
export function trustFrom(differences: Plane, strength: number): Plane {
  if (strength === 0) return newPlane(differences, 1);
  const limit = (GHOST_DIFFERENCE * USUAL_STRENGTH) / strength;
  const ghosts = ramp(blur(differences, 2), limit, 1.5 * limit);
  return complement(blur(erode(dilate(ghosts, GAP + RIM), GAP), 2));
}

/** The guide as the frame's exposure would have shown it. */
export const imitate = (guide: Plane[], tones: ToneMatch[]) =>
  guide.map((plane, colour) => lookUp(plane, tones[colour]!.likely));

/**
 * What the imitation lacks, smoothly, going by the trusted pixels around. It takes up flare, and keeps a patch from
 * being gray where the guide is burnt out.
 */
export function offsetsOf(imitation: Plane[], frame: Plane[], trust: Plane): Plane[] {
  const offsets = newPlanes(frame.length, trust);
  withScratch(() => {
    const sure = ramp(trust, 0.8, 1);
    offsets.forEach((offset, colour) => fillIn(subtract(frame[colour]!, imitation[colour]!), sure, offset));
  });
  return offsets;
}

/** Replaces what is not trusted, in place. */
export function patch(frame: Plane[], imitation: Plane[], offsets: Plane[], trust: Plane): void {
  frame.forEach((plane, colour) =>
    mix(add(imitation[colour]!, offsets[colour]!, imitation[colour]), plane, trust, plane),
  );
}
