// A bracket without ghosts. From the reference outwards, each frame is compared with the cleaned one before it, and
// what differs is replaced by that one, brought to its exposure. So what moved appears once, even where the reference
// is burnt out.
import { type Rectangle, whole } from '../../pixels/geometry/rectangle.js';
import { backdropOf } from '../backdrop.js';
import { brightness, complement, copy, most, multiply } from '../../pixels/planes/arithmetic.js';
import { erode, expandBy } from '../planes/filters.js';
import { newPlane, newPlanes, type Plane, withScratch } from '../../pixels/planes/heap.js';
import { meanOf } from '../planes/ranks.js';
import type { Stack, Scale } from '../stack.js';
import { unclipped } from './ghosts.js';
import { type Poses, surveyPoses, withStrokes } from './poses.js';
import { applyRepair, type Cleaned, findRepair, type Guide, readerOf, type Repair } from './repair.js';

export interface Bracket {
  /** The frames, darkest first. */
  order: number[];
  /** By frame; the reference has none. */
  repairs: (Repair | undefined)[];
  poses: Poses;
}

/** The frames on either side of the reference, nearest first. */
function chainsOf(order: number[], reference: number): number[][] {
  const place = order.indexOf(reference);
  return [order.slice(0, place).reverse(), order.slice(place + 1)];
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
  const poses: Poses = new Map();
  surveyPoses(stack, poses, { frame: stack.reference, colours: reference.colours, trust: 1 });
  const before = { colours: newPlanes(stack.colours, overview), known: newPlane(overview) };
  for (const chain of chainsOf(order, stack.reference)) {
    chain.forEach((frame, place) =>
      withScratch(() => {
        const layer = read(frame);
        const guides: Guide[] = place === 0 ? [reference] : [reference, before];
        const { trust, ...found } = findRepair(stack, layer, guides, settings.deghost);
        repairs[frame] = found;
        surveyPoses(stack, poses, { frame, colours: layer.colours, trust });
        const { colours, known = 1 } = guides.at(-1)!;
        most(multiply(unclipped(colours), known), trust, before.known);
        layer.colours.forEach((plane, colour) => copy(plane, before.colours[colour]));
      }),
    );
  }

  return { order, repairs, poses };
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
  const paintAndUse = (cleaned: Cleaned) => use(withStrokes(stack, bracket.poses, scale, area, cleaned));
  const reference = backdropOf(stack, read).colours;
  withScratch(() => paintAndUse({ frame: stack.reference, colours: reference, trust: 1 }));
  const before = newPlanes(stack.colours, area);
  for (const chain of chainsOf(bracket.order, stack.reference)) {
    chain.forEach((frame, place) =>
      withScratch(() => {
        const layer = read(frame);
        const trust = applyRepair(
          stack,
          scale,
          area,
          layer,
          place === 0 ? reference : before,
          bracket.repairs[frame]!,
        );
        layer.colours.forEach((plane, colour) => copy(plane, before[colour]));
        paintAndUse({ frame, colours: layer.colours, trust });
      }),
    );
  }
}
