import { whole, type Size } from '../pixels/geometry/rectangle.js';
import { centreOf, compose, IDENTITY, invert, mapPoint } from './geometry/transform.js';
import type { Placed } from './verdict.js';
import { median } from './statistics.js';

/** Of the better half of the aligned frames, the one nearest the stack's middle, which the others overlap most. */
export function bestReference(frames: Placed[], size: Size): number {
  const centre = centreOf(whole(size));
  const aligned = frames.flatMap(({ status, error, pose }, index) =>
    status === 'aligned' ? [{ index, error: error ?? 0, ...mapPoint(pose, centre.x, centre.y) }] : [],
  );
  if (aligned.length === 0) return 0;
  const [x, y, error] = (['x', 'y', 'error'] as const).map((key) =>
    median(aligned.map((frame) => frame[key])),
  );
  const offCentre = (frame: { x: number; y: number }) => Math.hypot(frame.x - x!, frame.y - y!);
  return aligned
    .filter((frame) => frame.error <= error!)
    .reduce((a, b) => (offCentre(b) < offCentre(a) ? b : a)).index;
}

/**
 * Restates poses as motions from the reference. A frame that failed is left unmoved; if that is the reference, the
 * nearest frame that did not fail stands in for it.
 */
export function relativeTo(frames: Placed[], reference: number): Placed[] {
  const [origin] = [...frames.keys()]
    .filter((index) => frames[index]!.status !== 'failed')
    .toSorted((a, b) => Math.abs(a - reference) - Math.abs(b - reference));
  const fromOrigin = origin === undefined ? IDENTITY : invert(frames[origin]!.pose);
  return frames.map((frame, index) => ({
    ...frame,
    pose: frame.status === 'failed' || index === origin ? IDENTITY : compose(frame.pose, fromOrigin),
  }));
}
