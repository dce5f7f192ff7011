// The brush on a bracket. Under a stroke, every frame shows what the stroke's frame does, at its own exposure. Flare and
// changing light would make that a patch of another tone, so what is missing at its rim is spread over its inside, much as
// in Poisson editing (Pérez, Gangnet and Blake, 2003).
import { type Rectangle, whole } from '../../pixels/geometry/rectangle.js';
import {
  add,
  clamp,
  complement,
  copy,
  distance,
  fold,
  mix,
  most,
  multiply,
  ramp,
  subtract,
} from '../../pixels/planes/arithmetic.js';
import { newPlane, withScratch } from '../../pixels/planes/heap.js';
import { feathered } from '../backdrop.js';
import { erode, expandBy, fillIn } from '../planes/filters.js';
import type { Layer, Scale, Sheet, Stack } from '../stack.js';
import { strokeMask } from '../strokes.js';
import { imitate, unclipped } from './ghosts.js';
import { applyRepair, type Cleaned, findRepair, readerOf, type Repair } from './repair.js';

/** A stroke is asked for, so ghosts are always removed at full strength. */
const STRENGTH = 100;
/** Between these values of its brightest colour, the stroke's frame begins to do without the help of brighter ones. */
const NEARLY_NOISELESS = [0.1, 0.25] as const;
/** Between these differences at the rim, another tone turns into another thing. */
const ANOTHER_THING = [0.15, 0.35] as const;

/** How one frame is brought into another's pose, and what it then lacks. The pose's own frame needs no repair. */
interface Posing {
  repair?: Repair;
  lack: Sheet;
}

/** For each frame that a stroke takes from, by frame. */
export type Poses = Map<number, Posing[]>;

/** The pose is taken alone where the frame could show it no better, so that nothing of another pose remains. */
function posed(
  stack: Stack,
  scale: Scale,
  area: Rectangle,
  frame: number,
  pose: Layer,
  repair?: Repair,
): Cleaned {
  if (!repair) return { frame, colours: pose.colours, trust: 1 };
  const own = readerOf(stack, scale, area)(frame);
  const trust = applyRepair(stack, scale, area, own, pose.colours, repair);
  const { likely } = repair.tones.strongest;
  const isBrighter = likely[likely.length >> 1]! > 0.5;
  const alone = ramp(fold(pose.colours, most), ...NEARLY_NOISELESS);
  if (!isBrighter) multiply(alone, unclipped(pose.colours), alone);
  const imitation = imitate(pose.colours, repair.tones);
  own.colours.forEach((plane, colour) => mix(plane, imitation[colour]!, alone, plane));
  return { frame, colours: own.colours, trust: multiply(complement(alone), trust) };
}

/** Adds to `poses` what they need for a frame of the overview. */
export function surveyPoses(stack: Stack, poses: Poses, { frame, colours }: Cleaned): void {
  const { overview, strokes } = stack;
  const area = whole(overview);
  const read = readerOf(stack, overview, area);
  for (const from of new Set(strokes.map((stroke) => stroke.frame))) {
    withScratch(() => {
      const pose = read(from);
      const guide = { colours: pose.colours, known: pose.cover && erode(pose.cover, 2) };
      const found = frame === from ? undefined : findRepair(stack, read(frame), [guide], STRENGTH);
      const repair = found && { tones: found.tones, sheet: found.sheet };

      const painted = newPlane(overview, 0);
      for (const stroke of strokes.filter((each) => each.frame === from))
        withScratch(() => most(painted, strokeMask(stroke, overview, area) ?? 0, painted));
      const lacks = posed(stack, overview, area, frame, pose, repair).colours.map((plane, colour) =>
        subtract(colours[colour]!, plane),
      );
      const difference = fold(
        lacks.map((lack) => distance(lack, 0)),
        most,
      );
      const weights = multiply(ramp(difference, ANOTHER_THING[1], ANOTHER_THING[0]), ramp(painted, 0.5, 0));
      multiply(weights, guide.known ?? 1, weights);
      if (!poses.has(from)) poses.set(from, []);
      poses.get(from)![frame] = { repair, lack: stack.keep(lacks.map((lack) => fillIn(lack, weights))) };
    });
  }
}

/** Gives a cleaned frame with the strokes on it, and leaves that frame as it is. */
export function withStrokes(
  stack: Stack,
  poses: Poses,
  scale: Scale,
  area: Rectangle,
  cleaned: Cleaned,
): Cleaned {
  if (stack.strokes.length === 0) return cleaned;
  const { frame } = cleaned;
  const colours = cleaned.colours.map((plane) => copy(plane));
  const trust = cleaned.trust === 1 ? newPlane(area, 1) : copy(cleaned.trust);
  for (const stroke of stack.strokes) {
    withScratch(() => {
      const mask = strokeMask(stroke, scale, area);
      if (!mask) return;
      const pose = readerOf(stack, scale, area)(stroke.frame);
      const { repair, lack } = poses.get(stroke.frame)![frame]!;
      const paint = posed(stack, scale, area, frame, pose, repair);
      if (pose.cover) multiply(mask, feathered(pose.cover), mask);
      stack.recall(lack, scale, area).forEach((small, colour) => {
        const toned = add(paint.colours[colour]!, expandBy(small, scale.halvings, area));
        mix(colours[colour]!, clamp(toned, 0, 1, toned), mask, colours[colour]);
      });
      mix(trust, paint.trust, mask, trust);
    });
  }
  return { frame, colours, trust };
}
