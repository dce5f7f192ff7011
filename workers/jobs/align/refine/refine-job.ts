import type { FrameResult } from '../../../../messages/alignment.js';
import type { RefineRequest } from '../../../../messages/engine.js';
import { toTransform } from '../../../align/geometry/transform.js';
import { defineModule } from '../../../threads/modules.js';
import { selectionOf } from '../align-job.js';
import type { JobContext } from '../../job-context.js';

const tasks = defineModule<typeof import('./refine-tasks.js')>(new URL('./refine-tasks.js', import.meta.url));

/** Brings one frame into register from where the user has put it, and looks nowhere else. */
export async function refineJob(
  context: JobContext,
  { frames, size, settings }: RefineRequest,
): Promise<FrameResult> {
  const { pool, token, cache, report } = context;
  report({ type: 'progress', stage: 'Refining', done: 0 });
  const problem = {
    frames: frames.map((frame) => cache.pyramids.get(frame)),
    poses: frames.map(({ matrix }) => toTransform(matrix)),
    selection: await selectionOf(context, settings, size),
    settings,
  };
  return cache.whileBusy(() => pool.spawn(tasks.refine, [problem, pool.threads], { token }));
}
