import type { FlagCause } from '../messages/alignment.js';

/** These are the words that releases have stored without a cause. They stay, however a reason is worded today. */
const OPENINGS: [string, FlagCause][] = [
  ['Its parts do not agree', 'parts-disagree'],
  ['Only its coarse shapes match', 'only-coarse'],
  ['It matches the other frames only faintly', 'faint'],
  ['It matches nearly as well in another place', 'ambiguous'],
  ['Nothing in it matches', 'unmatched'],
  ['Its alignment was not finished', 'unfinished'],
  ['No smooth field brings', 'field-misfits'],
  ['Much of it shows too little', 'field-unseen'],
  ['It was placed by hand against', 'anchor-lost'],
];

/** Gives each flagged result in stored JSON the cause that it lacks. A checkpoint holds results at any depth. */
export function withCauses<Stored>(stored: Stored): Stored {
  if (typeof stored !== 'object' || stored === null) return stored;
  if (Array.isArray(stored)) return stored.map(withCauses) as Stored;
  const { status, reason } = stored as Record<string, unknown>;
  if (status !== 'aligned' && typeof reason === 'string') {
    const cause = OPENINGS.find(([opening]) => reason.startsWith(opening))?.[1];
    return cause ? { cause, ...stored } : stored;
  }
  return Object.fromEntries(Object.entries(stored).map(([key, value]) => [key, withCauses(value)])) as Stored;
}
