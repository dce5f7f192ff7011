// Finds where a frame shows something else than a guide of another exposure does.
import { add, complement, fold, lookUp, mix, most, ramp, subtract } from '../../pixels/planes/arithmetic.js';
import { blur, dilate, erode, fillIn } from '../planes/filters.js';
import { newPlane, newPlanes, type Plane, withScratch } from '../../pixels/planes/heap.js';
import { matchTones, type ToneMatch } from './tone-match.js';

/** At the usual strength, a difference of this much of white is a ghost. */
const GHOST_DIFFERENCE = 0.03;
const USUAL_STRENGTH = 50;
/** In pixels: a moving thing may resemble its background in places, so the gaps between its parts are closed. */
const GAP = 5;
const RIM = 2;

export const matchColours = (guide: Plane[], frame: Plane[], weights?: Plane) =>
  guide.map((plane, colour) => matchTones(plane, frame[colour]!, weights));

/** How far each pixel lies outside what the guide's pixels around it allow. */
export function mismatch(guide: Plane[], frame: Plane[], tones: ToneMatch[]): Plane {
  const worst = newPlane(frame[0]!, 0);
  tones.forEach(({ lowest, highest }, colour) =>
    withScratch(() => {
      const [own, guiding] = [frame[colour]!, guide[colour]!];
      const under = subtract(lookUp(mix(erode(guiding), guiding, 0.5), lowest), own);
      const over = subtract(own, lookUp(mix(dilate(guiding), guiding, 0.5), highest));
      most(worst, most(under, over, over), worst);
    }),
  );
  return worst;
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

/** 1 where a guide has values to go by, and 0 where it is burnt out. */
export const unclipped = (guide: Plane[]) => ramp(fold(guide, most), 0.98, 0.92);
