// A bracket without ghosts. From the reference outwards, each frame is compared with the cleaned one before it, and
// what differs is replaced by that one, brought to its exposure. So what moved appears once, even where the reference
// is burnt out. Under a brush stroke, the stroke's frame is the guide of all others.
import { type Rectangle, whole } from '../../pixels/geometry/rectangle.js';
import { backdropOf, feathered } from '../backdrop.js';
import {
  brightness,
  clamp,
  complement,
  copy,
  least,
  mix,
  most,
  multiply,
} from '../../pixels/planes/arithmetic.js';
import { blur, erode, expandBy } from '../planes/filters.js';
import { newPlane, newPlanes, type Plane, withScratch } from '../../pixels/planes/heap.js';
import { meanOf } from '../planes/ranks.js';
import type { Layer, Sheet, Stack, Scale } from '../stack.js';
import { strokeMask } from '../strokes.js';
import { imitate, matchColours, mismatch, offsetsOf, patch, trustFrom, unclipped } from './ghosts.js';
import type { ToneMatch } from './tone-match.js';

/** How a frame is made to agree with a guide. The sheet holds the trust, then the offsets. */
interface Repair {
  tones: ToneMatch[];
  sheet: Sheet;
}

export interface Bracket {
  /** The frames, darkest first. */
  order: number[];
  /** By frame; the reference has none. */
  repairs: (Repair | undefined)[];
  /** The same for each frame that a stroke takes from. */
  poses: Map<number, (Repair | undefined)[]>;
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

/** The frames on either side of the reference, nearest first. */
function chainsOf(order: number[], reference: number): number[][] {
  const place = order.indexOf(reference);
  return [order.slice(0, place).reverse(), order.slice(place + 1)];
}

interface Guide {
  colours: Plane[];
  /** Where it holds more than a guess. */
  known?: Plane;
}

/** Patches the frame in place, after the last of the guides. */
function repair(
  stack: Stack,
  { colours, cover }: Layer,
  guides: Guide[],
  strength: number,
): Repair & { trust: Plane } {
  const covered = cover && erode(cover, 2);
  const trust = newPlane(colours[0]!, 1);
  let tones: ToneMatch[] = [];
  // The second round matches the tones without the ghosts that the first has found.
  for (let round = 0; round < 2; round++) {
    withScratch(() => {
      const weights = multiply(trust, covered ?? 1);
      const worst = newPlane(trust, 0);
      for (const guide of guides) {
        tones = matchColours(guide.colours, colours, weights);
        most(worst, multiply(mismatch(guide.colours, colours, tones, weights), guide.known ?? 1), worst);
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

export function surveyBracket(stack: Stack): Bracket {
  const { overview, frames, settings } = stack;
  const read = readerOf(stack, overview, whole(overview));
  const levels = frames.map((_, frame) =>
    withScratch(() => {
      const { colours, cover } = read(frame);
      return meanOf(multiply(brightness(colours), cover ?? 1)) / (cover ? meanOf(cover) || 1 : 1);
    }),
  );
  const order = [...frames.keys()].sort((a, b) => levels[a]! - levels[b]!);

  const reference = backdropOf(stack, read);
  const repairs: Bracket['repairs'] = [];
  const before = { colours: newPlanes(stack.colours, overview), known: newPlane(overview) };
  for (const chain of chainsOf(order, stack.reference)) {
    chain.forEach((frame, place) =>
      withScratch(() => {
        const layer = read(frame);
        const guides: Guide[] = place === 0 ? [reference] : [reference, before];
        const { trust, ...found } = repair(stack, layer, guides, settings.deghost);
        repairs[frame] = found;
        const { colours, known = 1 } = guides.at(-1)!;
        most(multiply(unclipped(colours), known), trust, before.known);
        layer.colours.forEach((plane, colour) => copy(plane, before.colours[colour]));
      }),
    );
  }

  const repairsFor = (pose: number) =>
    frames.map((_, frame) =>
      withScratch(() => {
        if (frame === pose) return undefined;
        const { colours, cover } = read(pose);
        // A stroke is asked for, so it is always at full strength.
        const { tones, sheet } = repair(
          stack,
          read(frame),
          [{ colours, known: cover && erode(cover, 2) }],
          100,
        );
        return { tones, sheet };
      }),
    );
  const posed = new Set(stack.strokes.map(({ frame }) => frame));
  return { order, repairs, poses: new Map([...posed].map((pose) => [pose, repairsFor(pose)])) };
}

/** Gives 1 where some frame was replaced because something moved, and 0 elsewhere. A frame's missing edge is no ghost. */
export function ghostsOf(stack: Stack, { repairs }: Bracket, scale: Scale, area: Rectangle): Plane {
  const ghosts = newPlane(area, 0);
  repairs.forEach((repair, frame) =>
    withScratch(() => {
      if (!repair) return;
      const replaced = complement(
        expandBy(stack.recall(repair.sheet, scale, area)[0]!, scale.halvings, area),
      );
      const { cover } = scale.read(frame, area);
      most(ghosts, cover ? multiply(replaced, erode(cover, 12)) : replaced, ghosts);
    }),
  );
  return ghosts;
}

/** Gives each cleaned frame of an area to `use`, which must leave its planes as they are. */
export function eachCleaned(
  stack: Stack,
  bracket: Bracket,
  scale: Scale,
  area: Rectangle,
  use: (cleaned: Cleaned) => void,
): void {
  const read = readerOf(stack, scale, area);
  const clean = ({ colours, cover }: Layer, guide: Plane[], { tones, sheet }: Repair): Plane | 1 => {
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
  };

  const withStrokes = (cleaned: Cleaned): Cleaned => {
    const { frame } = cleaned;
    if (stack.strokes.length === 0) return cleaned;
    const colours = cleaned.colours.map((plane) => copy(plane));
    const trust = cleaned.trust === 1 ? newPlane(area, 1) : cleaned.trust;
    for (const stroke of stack.strokes) {
      withScratch(() => {
        const mask = strokeMask(stroke, scale, area);
        if (!mask) return;
        const pose = read(stroke.frame);
        const own = frame === stroke.frame ? pose : read(frame);
        const ownTrust =
          own === pose ? 1 : clean(own, pose.colours, bracket.poses.get(stroke.frame)![frame]!);
        if (pose.cover) multiply(mask, feathered(pose.cover), mask);
        colours.forEach((plane, colour) => mix(plane, own.colours[colour]!, mask, plane));
        mix(trust, ownTrust, mask, trust);
      });
    }
    return { frame, colours, trust };
  };

  const reference = backdropOf(stack, read).colours;
  withScratch(() => use(withStrokes({ frame: stack.reference, colours: reference, trust: 1 })));
  const before = newPlanes(stack.colours, area);
  for (const chain of chainsOf(bracket.order, stack.reference)) {
    chain.forEach((frame, place) =>
      withScratch(() => {
        const layer = read(frame);
        const trust = clean(layer, place === 0 ? reference : before, bracket.repairs[frame]!);
        layer.colours.forEach((plane, colour) => copy(plane, before[colour]));
        use(withStrokes({ frame, colours: layer.colours, trust }));
      }),
    );
  }
}
