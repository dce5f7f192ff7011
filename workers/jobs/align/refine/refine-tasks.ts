// What refining runs on a pool thread.
import type { FrameResult } from '../../../../messages/alignment.js';
import { toMatrix } from '../../../align/geometry/transform.js';
import { type FrameProblem, refineFrame } from '../../../align/refine-frame.js';
import { solverThreads } from '../tasks.js';

export function refine(problem: FrameProblem, threads: number): FrameResult {
  const { pose, ...verdict } = refineFrame(problem, solverThreads(threads));
  return { matrix: toMatrix(pose), ...verdict };
}
