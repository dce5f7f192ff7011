import { toMatrix } from '../../align/geometry/transform.js';
import { solveStack, type StackProblem, type StackSolution } from '../../align/solve-stack.js';
import type { SolverThreads } from '../../align/solver.js';
import type { Alignment, FrameResult } from '../../../messages/alignment.js';
import type { Report } from '../../../messages/events.js';
import { CHECKPOINT_VERSION } from './checkpoint-version.js';

const ESTIMATE_INTERVAL_MS = 40;
const PATTERN_NOTE =
  'Leaving out marks that stay in one place while the scene moves. To hold them still instead, crop to them.';

function toAlignment({ reference, frames }: StackSolution, finished: boolean): Alignment {
  const results = frames.map(({ pose, ...verdict }): FrameResult => ({ matrix: toMatrix(pose), ...verdict }));
  return { reference, frames: results, finished };
}

/** Solves, and tells of it in the jobs' messages. A stop leaves the newest estimate as the last one reported. */
export function solveAndReport(problem: StackProblem, threads: SolverThreads, report: Report): Alignment {
  let unreported: (() => StackSolution) | undefined;
  let reportedAt = -Infinity;
  let done = 0;
  const reportEstimate = () => {
    if (unreported) report({ type: 'estimate', alignment: toAlignment(unreported(), false) });
    unreported = undefined;
    reportedAt = performance.now();
  };
  try {
    const solution = solveStack(problem, threads, {
      log: (text) => report({ type: 'log', level: 'info', text }),
      onPattern: () => report({ type: 'log', level: 'info', text: PATTERN_NOTE, prominent: true }),
      onIteration({ level, movement, share }, estimate) {
        report({ type: 'iteration', level, movement });
        if (share > done) report({ type: 'progress', stage: 'Aligning', done: (done = share) });
        unreported = estimate;
        if (performance.now() - reportedAt > ESTIMATE_INTERVAL_MS) reportEstimate();
      },
      onGroup(frames) {
        const state = frames.map((frame) => frame && { ...frame, pose: [...frame.pose] });
        report({ type: 'checkpoint', checkpoint: { version: CHECKPOINT_VERSION, state } });
      },
    });
    return toAlignment(solution, true);
  } catch (error) {
    reportEstimate();
    throw error;
  }
}
