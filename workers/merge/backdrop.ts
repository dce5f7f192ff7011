import type { Rectangle } from '../pixels/geometry/rectangle.js';
import { complement, mix, most, multiply, ramp } from '../pixels/planes/arithmetic.js';
import { blur } from './planes/filters.js';
import { type Plane, withScratch } from '../pixels/planes/heap.js';
import { meanOf } from './planes/ranks.js';
import type { Layer, Stack, Scale } from './stack.js';

/** The reference, with its transparent parts taken from the first frames that have them. */
export function backdropOf(stack: Stack, read: (frame: number) => Layer): Layer {
  const backdrop = read(stack.reference);
  const { colours, cover } = backdrop;
  if (!cover || meanOf(cover) === 1) return backdrop;
  stack.frames.forEach((_, frame) =>
    withScratch(() => {
      const other = read(frame);
      const share = multiply(complement(ramp(cover, 0, 1e-3)), other.cover ? ramp(other.cover, 0, 1e-3) : 1);
      colours.forEach((plane, colour) => mix(plane, other.colours[colour]!, share, plane));
      most(cover, other.cover ?? 1, cover);
    }),
  );
  return backdrop;
}

/** How much of each pixel any frame has. */
export const coverOfAll = (stack: Stack, scale: Scale, area: Rectangle) =>
  backdropOf(stack, (frame) => scale.read(frame, area)).cover;

/** Fades out over a few pixels inside a frame's edge, which would otherwise count as detail. */
export const feathered = (cover: Plane) => multiply(ramp(blur(cover, 3), 0.65, 0.99), cover);

/** Lays a layer over the backdrop, in place. */
export function overBackdrop({ colours, cover }: Layer, backdrop: Layer): Plane[] {
  if (!cover) return colours;
  const share = feathered(cover);
  return colours.map((plane, colour) => mix(backdrop.colours[colour]!, plane, share, plane));
}
