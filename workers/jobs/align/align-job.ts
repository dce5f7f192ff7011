import type { Rectangle, Size } from '../../pixels/geometry/rectangle.js';
import type { Selection } from '../../align/working-area.js';
import { defineModule } from '../../threads/modules.js';
import type { JobContext } from '../job-context.js';
import { addLocalMotion, beforeLocalMotion } from './local/add-local-motion.js';
import { suggestLocalMotion } from './local/results.js';
import type { AlignSettings, Area } from '../../../messages/align-settings.js';
import type { Alignment } from '../../../messages/alignment.js';
import type { AlignRequest } from '../../../messages/engine.js';
import { checkRequest } from './check-request.js';
import { explainTags } from './explain-tags.js';

export const alignTasks = defineModule<typeof import('./tasks.js')>(new URL('./tasks.js', import.meta.url));
const maskTasks = defineModule<typeof import('../../pixels/read-mask.js')>(
  new URL('../../pixels/read-mask.js', import.meta.url),
);

function toRectangle({ left, top, right, bottom }: Area): Rectangle {
  return { left, top, width: right - left, height: bottom - top };
}

export async function selectionOf(
  { pool, token }: JobContext,
  settings: AlignSettings,
  size: Size,
): Promise<Selection> {
  return {
    crop: settings.crop && toRectangle(settings.crop),
    ignore: settings.ignore.map(toRectangle),
    mask: settings.mask ? await pool.spawn(maskTasks.readMask, [settings.mask, size], { token }) : undefined,
  };
}

export async function alignJob(context: JobContext, request: AlignRequest): Promise<Alignment> {
  const { pool, token, cache } = context;
  const { settings, checkpoint } = request;
  const report = settings.local ? beforeLocalMotion(context.report) : context.report;
  const frames = request.frames.map((source) => cache.pyramids.get(source));
  const sized = request.frames.map((source, i) => ({
    ...source,
    width: frames[i]!.width,
    height: frames[i]!.height,
  }));
  const size = checkRequest(sized, settings);
  report({ type: 'progress', stage: 'Aligning', done: 0 });

  const selection = await selectionOf(context, settings, size);
  const done = checkpoint && (await import('./read-checkpoint.js')).readCheckpoint(checkpoint, frames.length);
  if (checkpoint) {
    const count = done?.filter(Boolean).length;
    const text = done
      ? `Resuming with ${count} of ${frames.length} frames done.`
      : 'Starting afresh: the checkpoint does not fit.';
    report({ type: 'log', level: 'info', text });
  }

  const problem = { frames, reference: settings.reference, selection, settings, done };
  const alignment = await cache.whileBusy(() =>
    pool.spawn(alignTasks.solve, [problem, pool.threads, report], { token }),
  );
  report({ type: 'progress', stage: 'Aligning', done: 1 });
  const corrected = settings.local
    ? await addLocalMotion(context, problem, alignment)
    : suggestLocalMotion(alignment);
  return explainTags(context, request.frames, corrected);
}
