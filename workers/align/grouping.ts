/** A stack of up to this many frames is solved in one piece. */
const LARGEST_GROUP = 32;
const FIRST_GROUP = 24;
const LATER_GROUP = 16;
const NEAR_ANCHORS = 3;
const FAR_ANCHORS = 5;

function range(start: number, end: number): number[] {
  return Array.from({ length: end - start }, (_, i) => start + i);
}

/**
 * Splits a stack into runs of neighbours, outwards from the reference. Each later run starts beside the frames
 * already done. A run's cost is bounded, so time grows linearly with the stack.
 */
export function planGroups(count: number, reference: number): number[][] {
  if (count <= LARGEST_GROUP) return [range(0, count)];
  const start = Math.min(Math.max(reference - FIRST_GROUP / 2, 0), count - FIRST_GROUP);
  const groups = [range(start, start + FIRST_GROUP)];
  for (const rest of [range(start + FIRST_GROUP, count), range(0, start).toReversed()]) {
    for (let i = 0; i < rest.length; i += LATER_GROUP) groups.push(rest.slice(i, i + LATER_GROUP));
  }
  return groups;
}

/**
 * The aligned frames that hold the run starting at `next`, nearest first: its neighbours, for a scene that changes,
 * and a basis spread over the rest, so that errors do not add up from run to run.
 */
export function chooseAnchors(aligned: number[], next: number): number[] {
  const byDistance = aligned.toSorted((a, b) => Math.abs(a - next) - Math.abs(b - next));
  const far = byDistance.slice(NEAR_ANCHORS);
  const basis = Math.min(FAR_ANCHORS, far.length);
  const spread = range(1, basis + 1).map((i) => far[Math.floor((i * far.length) / basis) - 1]!);
  return [...byDistance.slice(0, NEAR_ANCHORS), ...spread];
}
