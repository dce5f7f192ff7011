import { compose, IDENTITY, invert, type Transform } from './geometry/transform.js';
import type { Group } from './group.js';
import { chooseAnchors, planGroups } from './grouping.js';
import { findPattern } from './pattern/find-pattern.js';
import type { Pyramid } from '../pixels/pyramid/levels.js';
import { bestReference, relativeTo } from './reference.js';
import { solveGroup } from './solve-group.js';
import type { SolverThreads, Solver, SolverSettings } from './solver.js';
import type { Placed } from './verdict.js';
import { WorkingArea, type Selection } from './working-area.js';
import { createWorkspace } from './workspace.js';

export interface StackProblem {
  frames: Pyramid[];
  /** With `auto`, the selection is in pixels of the first frame. */
  reference: number | 'auto';
  selection: Selection;
  settings: SolverSettings;
  /** What `onGroup` gave in an earlier solve of the same problem. */
  done?: (Placed | null)[] | undefined;
}

export interface StackSolution {
  reference: number;
  /** Poses take pixels of the reference frame to each frame. */
  frames: Placed[];
}

interface Observer {
  log(text: string): void;
  /** Marks that are fixed in the frame were found, and are left out. */
  onPattern(): void;
  /** `share` is roughly how much of the solve is done. The estimate is worked out only if asked for. */
  onIteration(
    iteration: { level: number; movement: number; share: number },
    estimate: () => StackSolution,
  ): void;
  onGroup(done: (Placed | null)[]): void;
}

function unfinished(pose: Transform): Placed {
  return {
    pose,
    status: 'doubtful',
    error: null,
    reason: 'Its alignment was not finished.',
    cause: 'unfinished',
  };
}

/** The result depends on the problem alone, not on the threads or on where an earlier solve was stopped. */
export function solveStack(problem: StackProblem, threads: SolverThreads, observer: Observer): StackSolution {
  const { frames, selection, settings } = problem;
  const origin = problem.reference === 'auto' ? 0 : problem.reference;
  const solver: Solver = { threads, settings, ...createWorkspace(threads.count) };
  solver.pattern = findPattern(solver, frames, origin, selection);
  if (solver.pattern) observer.onPattern();
  const done = problem.done?.slice() ?? frames.map(() => null);
  const groups = planGroups(frames.length, origin);

  groups.forEach((members, groupIndex) => {
    if (members.every((frame) => done[frame])) return;
    const aligned = [...done.keys()].filter((frame) => done[frame]?.status === 'aligned');
    const anchors = chooseAnchors(aligned, members[0]!);
    const places = [...members, ...anchors];
    const host = anchors[0] ?? (members.includes(origin) ? origin : members[0]!);
    const toHost = done[host]?.pose ?? IDENTITY;
    const fromHost = invert(toHost);

    const group: Group = {
      frames: places.map((frame) => frames[frame]!),
      places,
      moving: members.length,
      host: places.indexOf(host),
      area: new WorkingArea(frames[host]!.levels[0]!, selection, toHost),
      onIteration(level, movement, poses) {
        const share = (groupIndex + 1 / (level + 1.5)) / groups.length;
        observer.onIteration({ level, movement, share }, () => {
          const estimate = done.map((frame) => frame ?? unfinished(IDENTITY));
          members.forEach((frame, i) => (estimate[frame] = unfinished(compose(poses[i]!, toHost))));
          return { reference: origin, frames: relativeTo(estimate, origin) };
        });
      },
    };
    const anchorPoses = anchors.map((frame) => compose(done[frame]!.pose, fromHost));
    solveGroup(solver, group, anchorPoses, observer.log).forEach((placed, i) => {
      done[members[i]!] = { ...placed, pose: compose(placed.pose, toHost) };
    });
    observer.onGroup(done);
  });

  const placed = done.map((frame) => frame!);
  const reference = problem.reference === 'auto' ? bestReference(placed, frames[0]!.levels[0]!) : origin;
  return { reference, frames: relativeTo(placed, reference) };
}
