import type { Transform } from '../../../align/geometry/transform.js';
import type { StackProblem } from '../../../align/solve-stack.js';
import { defineModule } from '../../../threads/modules.js';
import type { JobContext } from '../../job-context.js';
import type { Alignment, Matrix } from '../../../../messages/alignment.js';
import type { Report } from '../../../../messages/events.js';
import { corrected } from './results.js';

const tasks = defineModule<typeof import('./tasks.js')>(new URL('./tasks.js', import.meta.url));

/** Solving takes this share of the job's progress. */
const SOLVING_SHARE = 0.3;

const toPose = ([u, v, w]: Matrix): Transform => [...u, ...v, ...w];

/** Leaves most of the progress to local motion. */
export const beforeLocalMotion =
  (report: Report): Report =>
  (event) =>
    report(event.type === 'progress' ? { ...event, done: SOLVING_SHARE * event.done } : event);

/** Gives a field to each frame of a solved stack that is better for one. */
export async function addLocalMotion(
  { pool, token, report, cache }: JobContext,
  problem: StackProblem,
  alignment: Alignment,
): Promise<Alignment> {
  const poses = alignment.frames.map(({ status, matrix }) =>
    status === 'failed' ? undefined : toPose(matrix),
  );
  if (poses.filter(Boolean).length < 2) return alignment;
  const local = { ...problem, solution: { reference: alignment.reference, poses } };
  const onProgress = (share: number) =>
    report({
      type: 'progress',
      stage: 'Finding local motion',
      done: SOLVING_SHARE + (1 - SOLVING_SHARE) * share,
    });
  onProgress(0);
  const corrections = await cache.whileBusy(() =>
    pool.spawn(tasks.bend, [local, pool.threads, onProgress], { token }),
  );

  const results = alignment.frames.map((frame, index) =>
    corrections[index] ? corrected(frame, corrections[index]) : frame,
  );
  const count = results.filter(({ field }) => field).length;
  report({
    type: 'log',
    level: 'info',
    text: `Corrected local motion in ${count} of ${results.length} frames.`,
  });
  return { ...alignment, frames: results };
}
