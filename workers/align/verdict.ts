import type { Transform } from './geometry/transform.js';

export interface Verdict {
  status: 'aligned' | 'doubtful' | 'failed';
  /** In pixels; null where there is no telling. */
  error: number | null;
  reason?: string;
  cause?: Weakness | 'unmatched' | 'unfinished' | 'anchor-lost';
}

export interface Placed extends Verdict {
  pose: Transform;
}

export const LARGEST_TRUSTED_ERROR = 0.8;
/** An error of this share of a frame's blur cannot be seen: it widens the edges of a mean of two by 3%. */
const HIDDEN_BY_BLUR = 0.5;
/** A level cannot see an error much below one of its pixels, and shadows move its detail by about this many. */
const LEVEL_BIAS = 0.25;
/** In a level's pixels, for a link of strength 1. */
const FAINTNESS_ERROR = 0.35;

const WEAKNESSES = {
  'parts-disagree': 'Its parts do not agree on one motion',
  'only-coarse': 'Only its coarse shapes match the other frames',
  faint: 'It matches the other frames only faintly',
  ambiguous: 'It matches nearly as well in another place',
  'field-misfits': 'No smooth field brings all its parts into register',
  'field-unseen': 'Much of it shows too little to follow its local motion',
};

type Weakness = keyof typeof WEAKNESSES;

const UNMATCHED: Verdict = {
  status: 'failed',
  error: null,
  reason: 'Nothing in it matches the other frames: it may be blank, of another scene, or moved too far.',
  cause: 'unmatched',
};

/** What shows that a frame is in register with the stack. */
export interface Proof {
  /** In full-resolution pixels. */
  error: number;
  /** What limits the accuracy most. */
  weakness: Weakness;
  level: number;
}

/** `scatter` is the error that the solver measured at this level, and `strength` that of the frame's tie to the stack. */
export function proofAt(level: number, scatter: number, strength: number): Proof {
  const parts: Omit<Proof, 'level'>[] = [
    { error: scatter, weakness: 'parts-disagree' },
    { error: LEVEL_BIAS * (2 ** level - 1), weakness: 'only-coarse' },
    { error: (FAINTNESS_ERROR * 2 ** level) / strength, weakness: 'faint' },
  ];
  const { weakness } = parts.reduce((a, b) => (b.error > a.error ? b : a));
  return { error: Math.hypot(...parts.map(({ error }) => error)), weakness, level };
}

/** A proof, given that the frame may as well belong `distance` pixels away. */
export function contested(proof: Proof, distance: number): Proof {
  if (distance <= proof.error) return proof;
  return { ...proof, error: distance, weakness: 'ambiguous' };
}

/** `blur` gives the frame's blur in pixels, and is asked only where that matters. */
export function judge(proof: Proof | undefined, blur: () => number): Verdict {
  if (!proof) return UNMATCHED;
  const { error, weakness } = proof;
  if (error <= LARGEST_TRUSTED_ERROR || error <= HIDDEN_BY_BLUR * blur()) return { status: 'aligned', error };
  return doubtful(weakness, error);
}

export function doubtful(weakness: Weakness, error: number): Verdict {
  const reason = `${WEAKNESSES[weakness]}: it may be ${error.toFixed(1)} px off.`;
  return { status: 'doubtful', error, reason, cause: weakness };
}
