import type { Alignment } from '../../../../messages/alignment.js';
import type { AlignRequest } from '../../../../messages/engine.js';
import { arrange, isHyperstack } from '../../../../messages/time-points.js';
import { InputError } from '../../../images/errors.js';
import { alignJob } from '../align-job.js';
import type { JobContext } from '../../job-context.js';

/** Aligns frames along the axes that their files declare, or each by itself if there are none to heed. */
export async function alignPages(context: JobContext, request: AlignRequest): Promise<Alignment> {
  const { cache, token, report } = context;
  const { plainPages, channel } = request.settings;
  const pages = request.frames.map((source) => cache.pyramids.infoOf(source));
  const series = arrange(pages);
  if (!plainPages && isHyperstack(series)) {
    return (await import('./align-series.js')).alignSeries(context, request, pages, series);
  }
  if (channel && pages.some(({ place }) => plainPages || place?.channel !== channel)) {
    throw new InputError(
      `There is no channel ${channel + 1}: the frames are not taken as a hyperstack's pages.`,
    );
  }
  if (plainPages) {
    report({ type: 'progress', stage: 'Loading', done: 0 });
    await Promise.all(pages.map((page) => cache.complete(page, token)));
  }
  return alignJob(context, request);
}
