import { compose, invert, meanDistance, type Transform } from '../geometry/transform.js';
import { detailLevel, subgroup, type Group } from '../group.js';
import type { Descent } from '../refine/descend.js';
import type { Solver } from '../solver.js';
import { median } from '../statistics.js';
import { LARGEST_TRUSTED_ERROR } from '../verdict.js';
import { CERTAIN_LINK, contest } from './contest.js';

/** A frame stands out if its error is above this many pixels and this many times the usual one. */
const SUSPECT_ERROR = 0.5;
const SUSPECT_RATIO = 3;
/** A frame tied this firmly is in the right place, whatever its error. */
export const FIRM_TIE = 8;
/** So many frames do not agree on a wrong place by chance. */
const VOUCHING = 5;
/** A suspect is tried against this many of the nearest frames. */
const JURY = 7;
/** After this many frames in a row that no search could place, the rest get only the nearest search. */
const PATIENCE = 3;

/** The moving frames that may be in the wrong place altogether, given the `doubts` of earlier contests. */
export function suspectsOf({ proofs, ties }: Descent, doubts: number[]): number[] {
  const errors = proofs.map((proof) => proof?.error ?? Infinity);
  const limit = Math.min(Math.max(SUSPECT_ERROR, SUSPECT_RATIO * median(errors)), LARGEST_TRUSTED_ERROR);
  // In a sparse or noisy scene all ties are loose, and enough frames vouch for each other.
  const loose = ties.length < VOUCHING ? CERTAIN_LINK : Math.min(CERTAIN_LINK, median(ties) / 2);
  return [...errors.keys()].filter(
    (frame) => doubts[frame]! > 0 || ties[frame]! < (errors[frame]! > limit ? FIRM_TIE : loose),
  );
}

/**
 * Holds a contest for each suspect, against the other frames and those placed before it. Gives the poses if any
 * changed, and notes in `doubts` how far away a frame has a place nearly as good.
 */
export function placeSuspects(
  solver: Solver,
  group: Group,
  descent: Descent,
  suspects: number[],
  doubts: number[],
): Transform[] | undefined {
  const { host, places, area } = group;
  const gap = (a: number, b: number) => Math.abs(places[a]! - places[b]!);
  const nearestTo = (frame: number, others: number[]) =>
    others.toSorted((a, b) => gap(a, frame) - gap(b, frame));
  let poses = [...descent.poses];
  const returnToHost = () => {
    const toHost = invert(poses[host]!);
    poses = poses.map((pose) => compose(pose, toHost));
  };

  const sure = [...poses.keys()].filter((frame) => !suspects.includes(frame));
  if (sure.length === 0) {
    sure.push(nearestTo(host, suspects).find((frame) => descent.proofs[frame]) ?? host);
    if (sure[0] === host) returnToHost();
  }
  let hasMoved = false;
  let failures = 0;
  for (const frame of nearestTo(host, suspects).filter((suspect) => !sure.includes(suspect))) {
    const jury = nearestTo(frame, sure).slice(0, JURY);
    const anchors = jury.map((other) => poses[other]!);
    const winner = contest(
      solver,
      subgroup(group, [frame], jury),
      anchors,
      poses[frame]!,
      failures < PATIENCE,
    );
    failures = winner.isMatched ? 0 : failures + 1;
    doubts[frame] = winner.doubt;
    if (!winner.isMatched) continue;
    if (winner.doubt === 0) sure.push(frame);
    if (meanDistance(winner.pose, poses[frame]!, area.bounds) < 2 ** detailLevel(group) / 2) continue;
    poses[frame] = winner.pose;
    hasMoved = true;
    if (frame === host) returnToHost();
  }
  return hasMoved ? poses : undefined;
}
