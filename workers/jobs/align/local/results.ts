import type { Correction } from '../../../align/local/keep-field.js';
import { doubtful, LARGEST_TRUSTED_ERROR } from '../../../align/verdict.js';
import type { Alignment, FrameResult } from '../../../../messages/alignment.js';

/** Finer digits are noise, and would double the size of saved files. */
const STEPS_PER_PIXEL = 100;
/** Held-out tiles share some of their neighbours' errors, so real errors are about this many times their miss. */
const CORRELATED_ERRORS = 1.5;

/** Adding zero turns −0 into 0, as a trip through JSON would. */
const rounded = (shifts: number[]) =>
  shifts.map((shift) => Math.round(shift * STEPS_PER_PIXEL) / STEPS_PER_PIXEL + 0);

/** Judges a corrected frame anew. A field explains why parts or detail did not match, but lifts no other doubt. */
export function corrected(result: FrameResult, { field, miss, size, unseen }: Correction): FrameResult {
  const bent = field && { field: { ...field, x: rounded(field.x), y: rounded(field.y) } };
  if (result.status !== 'aligned' && result.cause !== 'parts-disagree' && result.cause !== 'only-coarse')
    return { ...result, ...bent };
  const { matrix } = result;
  const [seen, hidden] = [CORRELATED_ERRORS * miss, unseen * Math.max(size, result.error ?? 0)];
  const error = Math.hypot(seen, hidden);
  // A blurred frame may have been trusted with a larger error.
  const trusted = Math.max(LARGEST_TRUSTED_ERROR, result.status === 'aligned' ? (result.error ?? 0) : 0);
  if (error <= trusted) return { matrix, status: 'aligned', error, ...bent };
  return { matrix, ...doubtful(seen > hidden ? 'field-misfits' : 'field-unseen', error), ...bent };
}

/** Adds advice to the flags of a stack that was aligned without local motion. */
export function suggestLocalMotion(alignment: Alignment): Alignment {
  const frames = alignment.frames.map((frame) =>
    frame.cause === 'parts-disagree'
      ? { ...frame, reason: `${frame.reason} Correcting local motion (--local) may help.` }
      : frame,
  );
  return { ...alignment, frames };
}
