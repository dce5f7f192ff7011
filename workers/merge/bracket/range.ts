// Fused bands add up to more contrast than a picture can hold. Wide regions are shifted back, what still overshoots is
// bent into range, and the fine detail that the bending has flattened is put back. The bend keeps the order of tones and
// only weak detail returns, so strong edges get no halos.
import {
  add,
  brightness,
  choose,
  clamp,
  complement,
  distance,
  divide,
  fold,
  least,
  most,
  multiply,
  multiplyAdd,
  ramp,
  squareRoot,
  subtract,
} from '../../pixels/planes/arithmetic.js';
import { type Plane, withScratch } from '../../pixels/planes/heap.js';
import { mostHalvings } from '../planes/blend.js';
import { blur, expandBy, reduceBy } from '../planes/filters.js';

/** A wide region stays within these factors of its well exposed brightness, and keeps this much of its distance from white. */
const [LEAST_BRIGHTNESS, MOST_BRIGHTNESS, LEAST_HEADROOM] = [0.55, 2, 0.3];
/** Only so many of the coarsest levels are shifted, since a narrower shift shows as a dark ring around a lamp. */
const SHIFTED_LEVELS = 3;
/** Where this share of a region is out of range, it is shifted by half of what would bring that back. */
const REGION_SHARE = 0.25;

/** Colours follow the brightness as if black were this far off, and up to this factor. More would be mostly noise. */
const [FLARE, MOST_COLOUR_GAIN] = [0.04, 2];
/** A lit colour pales by up to this share, between these multiples of its ceiling, or it could not outshine white. */
const [MOST_PALING, PALING_FROM, PALING_UNTIL] = [0.45, 0.9, 1.35];
/** Of white: lost detail that is weaker than this returns whole, and stronger detail no stronger than this. */
const DETAIL_LIMIT = 0.06;

interface Range {
  /** What the brightest colour may come near, and how far below its ceiling the brightness begins to bend. */
  white: number;
  shoulder: number;
  /** The floor is this share of the well exposed brightness, up to a limit. So what is black in all frames is hardly lifted. */
  floorShare: number;
  highestFloor: number;
}

/** The first leaves room for the detail, and the second catches what then sticks out. */
const ROOMY: Range = { white: 0.93, shoulder: 0.25, floorShare: 0.6, highestFloor: 0.13 };
const FULL: Range = { white: 0.98, shoulder: 0.05, floorShare: 0.35, highestFloor: 0.09 };
/** The brightness begins to bend this share of the floor above it. */
const TOE = 0.6;

/** The colours of the well exposed frames. */
export interface Palette {
  gray: Plane;
  /** What each colour adds to the gray. */
  tints: Plane[];
}

/** Shifts in place, widest regions first. */
export function shiftRegions(fused: Plane, wellExposed: Plane): void {
  const lowest = multiply(wellExposed, LEAST_BRIGHTNESS);
  const highest = least(
    complement(multiply(complement(wellExposed), LEAST_HEADROOM)),
    multiplyAdd(wellExposed, MOST_BRIGHTNESS, 0.01),
  );
  const coarsest = mostHalvings(fused) - 1;
  for (let level = coarsest; level > Math.max(0, coarsest - SHIFTED_LEVELS); level--) {
    withScratch(() => {
      const excess = subtract(fused, clamp(fused, lowest, highest));
      const share = blur(reduceBy(choose(distance(excess, 0), 1, 0), level));
      const shift = divide(blur(reduceBy(excess, level)), add(share, REGION_SHARE));
      subtract(fused, expandBy(shift, level, fused), fused);
    });
  }
}

/** The brightness at which the brightest colour reaches `white`. What is brighter even when well exposed may stay so. */
function ceilingOf({ gray, tints }: Palette, white: number): Plane {
  const peak = fold(tints, most);
  add(peak, gray, peak);
  const ceiling = divide(add(gray, FLARE), add(peak, FLARE, peak));
  return most(multiplyAdd(ceiling, white + FLARE, -FLARE, ceiling), gray, ceiling);
}

/** Uses the colours up. */
export function paletteOf(colours: Plane[], fused: Plane): Palette {
  const gray = brightness(colours);
  const palette = { gray, tints: colours.map((plane) => subtract(plane, gray, plane)) };
  withScratch(() => {
    const kept = ramp(divide(fused, ceilingOf(palette, ROOMY.white)), PALING_FROM, PALING_UNTIL);
    multiplyAdd(kept, -MOST_PALING, 1, kept);
    for (const tint of palette.tints) multiply(tint, kept, tint);
  });
  return palette;
}

/** In place: a gap above `knee` stays, and a smaller or negative one only ever nears zero. */
function keepOpen(gap: Plane, knee: Plane): Plane {
  return withScratch(() => {
    const over = subtract(knee, gap);
    most(over, 0, over);
    const opening = divide(multiply(over, over), add(over, knee));
    return add(gap, opening, gap);
  });
}

function bend(fused: Plane, palette: Palette, range: Range): Plane {
  const bent = multiply(fused, -1);
  return withScratch(() => {
    const ceiling = ceilingOf(palette, range.white);
    subtract(ceiling, keepOpen(add(bent, ceiling, bent), multiply(ceiling, range.shoulder)), bent);
    const floor = multiply(palette.gray, range.floorShare, ceiling);
    least(floor, range.highestFloor, floor);
    return add(keepOpen(subtract(bent, floor, bent), multiply(floor, TOE)), floor, bent);
  });
}

export const bendIntoRange = (fused: Plane, palette: Palette) => bend(fused, palette, ROOMY);

/** In place: the part that may return of a band that the bend has taken away. */
export function weakDetailOf(band: Plane): Plane {
  return withScratch(() => {
    const damping = multiply(band, 1 / DETAIL_LIMIT ** 2);
    return divide(band, squareRoot(multiplyAdd(damping, band, 1, damping), damping), band);
  });
}

/** Gives the palette, which it uses up, the brightness of `fused`, with no colour burnt out or below black. */
export function colourIn(fused: Plane, palette: Palette): Plane[] {
  const gray = bend(fused, palette, FULL);
  const gain = least(divide(add(gray, FLARE), add(palette.gray, FLARE)), MOST_COLOUR_GAIN);
  least(gain, divide(gray, multiplyAdd(fold(palette.tints, least), -1, 1e-6)), gain);
  return palette.tints.map((tint) => multiplyAdd(tint, gain, gray, tint));
}
