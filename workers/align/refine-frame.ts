import { compose, invert, type Transform } from './geometry/transform.js';
import { detailLevel, type Group } from './group.js';
import { descend } from './refine/descend.js';
import { blurGauge } from './review/blur.js';
import type { Placed } from './verdict.js';
import type { StackProblem } from './solve-stack.js';
import type { SolverThreads } from './solver.js';
import { judge } from './verdict.js';
import { WorkingArea } from './working-area.js';
import { createWorkspace } from './workspace.js';

export interface FrameProblem extends Pick<StackProblem, 'frames' | 'selection' | 'settings'> {
  /** From the reference. The first is a rough one, and the others are in place. */
  poses: Transform[];
}

/** Refines the first frame's pose. Coarse levels do not move it, or they could draw it back to a wrong place. */
export function refineFrame(
  { frames, poses, selection, settings }: FrameProblem,
  threads: SolverThreads,
): Placed {
  const toHost = poses[1]!;
  const group: Group = {
    frames,
    places: [...frames.keys()],
    moving: 1,
    host: 1,
    area: new WorkingArea(frames[1]!.levels[0]!, selection, toHost),
    onIteration() {},
  };
  const solver = { threads, settings, ...createWorkspace(threads.count) };
  const start = poses.map((pose) => compose(pose, invert(toHost)));
  const descent = descend(solver, group, start, detailLevel(group) + 1);
  const blurOf = blurGauge(solver, group, descent);
  return { ...judge(descent.proofs[0], () => blurOf(0)), pose: compose(descent.poses[0]!, toHost) };
}
