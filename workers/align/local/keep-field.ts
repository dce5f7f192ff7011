import type { Heap } from '../../kernels/align.js';
import type { Arena } from '../../kernels/arena.js';
import type { Rectangle } from '../../pixels/geometry/rectangle.js';
import { median } from '../statistics.js';
import type { Bend } from './bend.js';
import { meanOf, meanSquare, Reading, type Readings } from './readings.js';
import { rebaseField } from './rebase-field.js';

/** In pixels. A field that moves less changes nothing that can be seen. */
const SMALLEST_SHIFT = 0.05;
/** As multiples of what light could feign: motion starts to count at the first, and counts in full at the second. */
const LEAST_EVIDENCE = 1.05;
const FULL_EVIDENCE = 1.4;
/** A frame that moves alone needs this many times the evidence, since one of many may be lit oddly. */
const ALONE = 2;
/** In a level's pixels: the error that the readings of a coarse level share, and so cannot show. */
const COARSENESS = 0.2;

/** A frame that has been bent, and what it was bent by. */
export interface Bent {
  bend: Bend;
  readings: Readings;
  /** The share of the group's texture that lies where the frame shows none. */
  unseen: number;
}

/** A frame's local motion as seen from the reference, and how well that is known. */
export interface Correction extends Pick<Bent, 'unseen'>, Pick<Bend, 'field' | 'miss'> {
  /** In pixels: the root mean square of the motion that was seen. */
  size: number;
}

/**
 * What is worth keeping of a group's fields, among which may be the reference's. Held-out tiles cannot tell motion
 * from shade that moves across many tiles alike, so a field counts only if it is larger than that could feign.
 */
export function keepFields(
  heap: Heap,
  scratch: Arena,
  bounds: Rectangle,
  group: Bent[],
  reference: Bent | undefined,
): (Correction | undefined)[] {
  const base = reference?.bend.field;
  const feignedBy = (frame?: Bent) => (frame && meanOf(heap, frame.readings, Reading.Feigned)) || 0;
  const commonDoubt = feignedBy(reference) + SMALLEST_SHIFT ** 2;
  const sizes = group.map(
    ({ bend, readings }) => Math.sqrt(meanSquare(heap, readings, bend.field, base)) || 0,
  );
  const evidence = group.map((frame, i) => sizes[i]! / Math.sqrt(feignedBy(frame) + commonDoubt));
  const usual = median(evidence.filter((_, i) => group[i] !== reference));

  const kept = group.map(({ bend, readings, unseen }, i): Correction | undefined => {
    const size = sizes[i]!;
    const share = Math.min(
      (Math.max(usual, evidence[i]! / ALONE) - LEAST_EVIDENCE) / (FULL_EVIDENCE - LEAST_EVIDENCE),
      1,
    );
    if (size < SMALLEST_SHIFT || share <= 0) return undefined;
    const field = base ? rebaseField(heap, scratch, bounds, bend.field, base) : bend.field!;
    const part = (shifts: number[]) => shifts.map((shift) => share * shift);
    const miss = Math.hypot(
      bend.miss,
      (1 - share) * size,
      COARSENESS * (meanOf(heap, readings, Reading.Pixel) - 1),
    );
    return { field: { ...field, x: part(field.x), y: part(field.y) }, miss, size, unseen };
  });
  // The reference stays as it is, but no longer disagrees with frames that are bent onto it.
  if (reference && kept.some(Boolean)) {
    kept[group.indexOf(reference)] = { miss: reference.bend.miss, size: 0, unseen: reference.unseen };
  }
  return kept;
}
