import { tune } from '../tune.js';

const FULL_SHARE = tune('STEP', 1.25);

/**
 * The share of its Newton step that each frame takes. A tile's curvature is that of its average frame, so a much
 * sharper frame overshoots; it is slowed by as much as its steps turn back.
 */
export class Pace {
  readonly #last = new Map<number, { step: Float64Array; share: number }>();

  shareFor(frame: number, step: Float64Array): number {
    const last = this.#last.get(frame);
    let share = FULL_SHARE;
    if (last) {
      const along = step.reduce((sum, value, k) => sum + value * last.step[k]!, 0);
      const square = last.step.reduce((sum, value) => sum + value * value, Number.MIN_VALUE);
      const remaining = Math.min(Math.max(along / square, -1), tune('GROW', 0.2));
      share = Math.min(last.share / (1 - remaining), tune('MAXSTEP', 1.6));
    }
    this.#last.set(frame, { step, share });
    return share;
  }
}
