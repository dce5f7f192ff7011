// Finds where a frame shows something else than a guide of another exposure does.
import {
  add,
  complement,
  divide,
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
/** A camera may burn out as low as this, so no higher value tells more. */
const SURELY_BRIGHT = 0.94;
/** A camera mixes its colours, so a weak one may stray by this share of its distance from the strongest. */
const CROSSTALK = 0.1;
/** Where one of the guide's colours is burnt out, all may stray by this much of white. */
const BURNT_PLAY = 0.2;
/** A pixel on an edge is a mix of tones, and may stray by this share of the contrast that both frames have there. */
const EDGE_PLAY = 0.3;

/**
 * A scene may have a colour only as the weak part of others, such as blue by lamplight, and that colour's match then
 * does not hold for white. The match of each pixel's strongest colour does.
 */
export interface ColourMatch {
  each: ToneMatch[];
  strongest: ToneMatch;
}

export const matchColours = (guide: Plane[], frame: Plane[], weights?: Plane): ColourMatch => ({
  each: guide.map((plane, colour) => matchTones(plane, frame[colour]!, weights)),
  strongest: withScratch(() => matchTones(fold(guide, most), fold(frame, most), weights)),
});

/** 1 where all colours are values to go by, and 0 where one is burnt out, which in a camera also bends the others. */
export const unclipped = (colours: Plane[]) => ramp(fold(colours, most), 0.96, 0.88);

/** What a value may stand for. */
interface Bounds {
  low: Plane;
  high: Plane;
}

const boundsOf = (values: Plane): Bounds => ({
  low: least(values, SURELY_BRIGHT),
  high: mix(values, 1, complement(unclipped([values]))),
});

/** How far each value lies outside what the guide's values around it allow. */
function excess(guide: Bounds, own: Bounds, { lowest, highest }: ToneMatch): Plane {
  const under = subtract(lookUp(mix(erode(guide.low), guide.low, 0.5), lowest), own.high);
  const over = subtract(own.low, lookUp(mix(dilate(guide.high), guide.high, 0.5), highest));
  return most(under, over, over);
}

const contrastOf = (plane: Plane) => subtract(dilate(plane), erode(plane));

/** How much each pixel differs from the guide. A burnt pixel tells only that something bright was there, and roughly of which colour. */
export function mismatch(guide: Plane[], frame: Plane[], { each, strongest }: ColourMatch): Plane {
  const worst = newPlane(frame[0]!, 0);
  return withScratch(() => {
    const [guiding, own] = [fold(guide, most), fold(frame, most)];
    each.forEach((tone, colour) =>
      withScratch(() => {
        const weakness = most(subtract(guiding, guide[colour]!), subtract(own, frame[colour]!));
        const bounds = [boundsOf(guide[colour]!), boundsOf(frame[colour]!)] as const;
        const [byItself, byStrongest] = [tone, strongest].map((match) => excess(...bounds, match));
        most(worst, multiplyAdd(weakness, -CROSSTALK, least(byItself!, byStrongest!)), worst);
      }),
    );
    multiplyAdd(complement(erode(unclipped([guiding]))), -BURNT_PLAY, worst, worst);
    most(worst, excess(boundsOf(guiding), boundsOf(own), strongest), worst);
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

/** The guide as the frame's exposure would have shown it. What is burnt out keeps the ratio of its strong colours, and so its hue. */
export function imitate(guide: Plane[], { each, strongest }: ColourMatch): Plane[] {
  const imitation = guide.map((plane) => lookUp(plane, strongest.likely));
  withScratch(() => {
    const [peak, sure, white] = [fold(guide, most), unclipped(guide), fold(imitation, most)];
    guide.forEach((plane, colour) =>
      withScratch(() => {
        const own = imitation[colour]!;
        const share = divide(plane, peak);
        mix(multiply(white, share), own, sure, own);
        const weakness = mix(ramp(share, 0.6, 0.3), ramp(share, 1, 0.5), sure);
        mix(own, lookUp(plane, each[colour]!.likely), weakness, own);
      }),
    );
  });
  return imitation;
}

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
