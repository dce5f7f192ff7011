import { IDENTITY, invert, type Transform } from '../geometry/transform.js';
import { chooseAnchors, planGroups } from '../grouping.js';
import { findPattern } from '../pattern/find-pattern.js';
import type { StackProblem } from '../solve-stack.js';
import { WorkingArea } from '../working-area.js';
import { createWorkspace } from '../workspace.js';
import { bendGroup } from './bend-group.js';
import { UNBENT } from './bend.js';
import type { Correction } from './keep-field.js';
import type { LocalSolver, LocalThreads, Member } from './local-solver.js';
import { TILE_SIDE } from './place-tiles.js';

export interface LocalProblem extends StackProblem {
  /** What the solve found. */
  solution: { reference: number; poses: (Transform | undefined)[] };
}

/**
 * Finds the local motion of the frames that have a pose, which are at least two. The result depends on the problem
 * alone, not on the threads.
 */
export function bendStack(
  problem: LocalProblem,
  threads: LocalThreads,
  onProgress: (share: number) => void,
): (Correction | undefined)[] {
  const { frames, selection, settings, solution } = problem;
  const { poses } = solution;
  const placed = [...frames.keys()].filter((frame) => poses[frame]);
  const members: Member[] = placed.map((frame) => ({
    pyramid: frames[frame]!,
    pose: poses[frame]!,
    bend: UNBENT,
  }));
  // As in the solve, the nearest frame stands in for a reference that failed.
  const distances = placed.map((frame) => Math.abs(frame - solution.reference));
  const reference = distances.indexOf(Math.min(...distances));
  const origin = problem.reference === 'auto' ? 0 : problem.reference;
  const area = new WorkingArea(
    members[reference]!.pyramid.levels[0]!,
    selection,
    invert(poses[origin] ?? IDENTITY),
  );
  const corrections: (Correction | undefined)[] = frames.map(() => undefined);
  const shortSide = Math.min(area.bounds.width, area.bounds.height);
  if (shortSide < TILE_SIDE) return corrections;
  // The coarsest level still holds a tile, after losing a pixel to rounding.
  const coarsest = Math.max(Math.floor(Math.log2(shortSide / (TILE_SIDE + 1))), 0);
  const solver: LocalSolver = { threads, settings, area, ...createWorkspace(threads.count) };
  solver.pattern = findPattern(solver, frames, origin, selection);

  const groups = planGroups(members.length, reference);
  groups.forEach((moving, index) => {
    const anchors = chooseAnchors(groups.slice(0, index).flat(), moving[0]!);
    const group = [...moving, ...anchors].map((member) => members[member]!);
    const onLevel = (level: number) => onProgress((index + 1 / (level + 1) ** 2) / groups.length);
    bendGroup(solver, group, moving.length, moving.indexOf(reference), coarsest, onLevel).forEach(
      (correction, i) => {
        corrections[placed[moving[i]!]!] = correction;
        group[i]!.bend = { ...UNBENT, field: correction?.field };
      },
    );
  });
  return corrections;
}
