// Makes a frame agree with a guide of another exposure. The repair is found on the overview, and applied to any area.
import type { Rectangle } from '../../pixels/geometry/rectangle.js';
import { clamp, copy, least, most, multiply } from '../../pixels/planes/arithmetic.js';
import { newPlane, type Plane, withScratch } from '../../pixels/planes/heap.js';
import { feathered } from '../backdrop.js';
import { blur, erode, expandBy } from '../planes/filters.js';
import { meanOf } from '../planes/ranks.js';
import type { Layer, Scale, Sheet, Stack } from '../stack.js';
import { type ColourMatch, imitate, matchColours, mismatch, offsetsOf, patch, trustFrom } from './ghosts.js';

/** The sheet holds the trust, then the offsets. */
export interface Repair {
  tones: ColourMatch;
  sheet: Sheet;
}

/** A frame with no holes or ghosts. `trust` is the share that is its own. */
export interface Cleaned {
  frame: number;
  colours: Plane[];
  trust: Plane | 1;
}

/** Gives the function that reads a frame's area from black at 0 to white at 1. */
export function readerOf({ check }: Stack, scale: Scale, area: Rectangle) {
  return (frame: number): Layer => {
    check();
    const layer = scale.read(frame, area);
    for (const plane of layer.colours) clamp(plane, 0, 1, plane);
    return layer;
  };
}

export interface Guide {
  colours: Plane[];
  /** Where it holds more than a guess. */
  known?: Plane;
}

/** Patches the frame in place, after the last of the guides. */
export function findRepair(
  stack: Stack,
  { colours, cover }: Layer,
  guides: Guide[],
  strength: number,
): Repair & { trust: Plane } {
  const covered = cover && erode(cover, 2);
  const trust = newPlane(colours[0]!, 1);
  let tones!: ColourMatch;
  // The second round matches the tones without the ghosts that the first has found.
  for (let round = 0; round < 2; round++) {
    withScratch(() => {
      const weights = multiply(trust, covered ?? 1);
      const worst = newPlane(trust, 0);
      for (const guide of guides) {
        tones = matchColours(guide.colours, colours, weights);
        most(worst, multiply(mismatch(guide.colours, colours, tones), guide.known ?? 1), worst);
      }
      copy(trustFrom(multiply(worst, covered ?? 1), strength), trust);
    });
  }
  if (covered) least(trust, blur(erode(covered, 3), 4), trust);
  const imitation = imitate(guides.at(-1)!.colours, tones);
  const offsets = offsetsOf(imitation, colours, trust);
  patch(colours, imitation, offsets, trust);
  return { tones, sheet: stack.keep([trust, ...offsets]), trust };
}

/** Patches the frame in place, and gives the share that is still its own. */
export function applyRepair(
  stack: Stack,
  scale: Scale,
  area: Rectangle,
  { colours, cover }: Layer,
  guide: Plane[],
  { tones, sheet }: Repair,
): Plane | 1 {
  const [small, ...offsets] = stack.recall(sheet, scale, area) as [Plane, ...Plane[]];
  if (!cover && meanOf(small) === 1) return 1;
  const trust = expandBy(small, scale.halvings, area);
  if (cover) least(trust, feathered(cover), trust);
  withScratch(() =>
    patch(
      colours,
      imitate(guide, tones),
      offsets.map((each) => expandBy(each, scale.halvings, area)),
      trust,
    ),
  );
  return trust;
}
