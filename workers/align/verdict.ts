import type { Proof } from './refine/descend.js';
import { tune } from './tune.js';

export interface Verdict {
  status: 'aligned' | 'doubtful' | 'failed';
  /** In pixels; null where there is no telling. */
  error: number | null;
  reason?: string;
}

const LARGEST_TRUSTED_ERROR = tune('TRUSTED', 1);
/** A level cannot see an error much below one of its pixels, and shadows move its detail by about this many. */
const LEVEL_BIAS = tune('BIAS', 0.25);

export const UNMATCHED: Verdict = {
  status: 'failed',
  error: null,
  reason: 'Nothing in it matches the other frames: it may be blank, of another scene, or moved too far.',
};

export function judge(proof: Proof | undefined): Verdict {
  if (!proof) return UNMATCHED;
  const bias = LEVEL_BIAS * (2 ** proof.level - 1);
  const error = Math.hypot(proof.error, bias);
  if (error <= LARGEST_TRUSTED_ERROR) return { status: 'aligned', error };
  const cause =
    bias > proof.error
      ? 'Only its coarse shapes match the other frames'
      : 'Its parts do not agree on one motion, or too little of it has detail';
  return { status: 'doubtful', error, reason: `${cause}: it may be ${error.toFixed(1)} px off.` };
}
