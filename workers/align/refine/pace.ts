/** Noise makes a tile look more curved than what its frames share, so a plain Newton step falls short. */
const FIRST_SHARE = 1.25;
const LARGEST_SHARE = 1.6;
/** A step that repeats the last one speeds a frame up, but only as if this share of it had remained. */
const MOST_REMAINING = 0.2;

/**
 * The share of its Newton step that each frame takes. A tile's curvature is that of its average frame, so a much
 * sharper frame overshoots; it is slowed by as much as its steps turn back.
 */
export class Pace {
  readonly #last = new Map<number, { step: Float64Array; share: number }>();

  shareFor(frame: number, step: Float64Array): number {
    const last = this.#last.get(frame);
    let share = FIRST_SHARE;
    if (last) {
      const along = step.reduce((sum, value, k) => sum + value * last.step[k]!, 0);
      const square = last.step.reduce((sum, value) => sum + value * value, Number.MIN_VALUE);
      const remaining = Math.min(Math.max(along / square, -1), MOST_REMAINING);
      share = Math.min(last.share / (1 - remaining), LARGEST_SHARE);
    }
    this.#last.set(frame, { step, share });
    return share;
  }
}
