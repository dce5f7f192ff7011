import { type Alignment, type FrameResult, UNMOVED } from '../../../../messages/alignment.js';
import type { AlignRequest } from '../../../../messages/engine.js';
import type { Report } from '../../../../messages/events.js';
import type { FrameInfo } from '../../../../messages/frames.js';
import { describeAxes, type Series } from '../../../../messages/time-points.js';
import { InputError } from '../../../images/errors.js';
import { alignJob } from '../align-job.js';
import type { JobContext } from '../../job-context.js';
import { pointOf, preparePoints } from './prepare-points.js';
import { readSeriesProgress, seriesCheckpoint } from './series-checkpoint.js';

/** Reading a series' pages takes about as long as solving it. */
const READING_SHARE = 0.5;

/** Which point holds the reference page. The other series stay still at the same one. */
function referencePoint(
  { settings: { reference }, frames }: AlignRequest,
  series: Series[],
): number | 'auto' {
  if (reference === 'auto') return reference;
  const found = Math.max(
    ...series.map(({ points }) => points.findIndex((point) => point.includes(reference))),
  );
  if (found < 0)
    throw new InputError(`The reference is frame ${reference + 1}, but there are only ${frames.length}.`);
  return found;
}

/** Gives each page the result of its point. Series that are not solved yet stay where they are. */
function byPages(
  { settings: { reference } }: AlignRequest,
  series: Series[],
  solved: Alignment[],
  finished: boolean,
): Alignment {
  const frames: FrameResult[] = [];
  series.forEach(({ points }, each) => {
    points.forEach((point, index) => {
      for (const page of point) frames[page] = structuredClone(solved[each]?.frames[index] ?? UNMOVED);
    });
  });
  return {
    reference: reference === 'auto' ? series[0]!.points[solved[0]!.reference]![0]! : reference,
    frames,
    finished,
  };
}

function announce(report: Report, pages: FrameInfo[], series: Series[], channel?: number): void {
  const axes = describeAxes(series, pages);
  if (series.every(({ points }) => points.length < 2)) {
    throw new InputError(
      `${pages[0]!.path} holds ${axes}, and so nothing to align: the pages of one time point move together. ` +
        'To align them to each other, take them as plain frames (--plain-pages).',
    );
  }
  const along = [...new Set(series.map((each) => (each.along === 'time' ? 'time' : 'z')))].join(' or ');
  const by = channel === undefined ? '' : `, by channel ${channel + 1}`;
  report({ type: 'log', level: 'info', text: `Aligning ${axes} along ${along}${by}.`, prominent: true });
}

/** Aligns each series by itself, with one motion for all the pages of a point. */
export async function alignSeries(
  context: JobContext,
  request: AlignRequest,
  pages: FrameInfo[],
  series: Series[],
): Promise<Alignment> {
  const { settings } = request;
  const chosen = referencePoint(request, series);
  const allPoints = series.map(({ points }) =>
    points.map((point) =>
      pointOf(
        point.map((page) => pages[page]!),
        settings.channel,
      ),
    ),
  );
  announce(context.report, pages, series, settings.channel);
  const projections = new Set(allPoints.flat().map(({ source }) => source.projection));
  if (context.cache.pyramids.keepProjections(projections)) context.cache.tidy();

  const progress = readSeriesProgress(request.checkpoint, series);
  const { finished } = progress;
  const advance = (stage: string, share: number) =>
    context.report({ type: 'progress', stage, done: (finished.length + share) / series.length });
  const keep = (current?: typeof progress.current) => {
    progress.current = current;
    const checkpoint = seriesCheckpoint(progress, series);
    if (checkpoint) context.report({ type: 'checkpoint', checkpoint });
  };
  const report: Report = (event) => {
    if (event.type === 'progress') advance(event.stage, READING_SHARE + (1 - READING_SHARE) * event.done);
    else if (event.type === 'checkpoint') keep(event.checkpoint);
    else if (event.type !== 'estimate') context.report(event);
    else
      context.report({
        type: 'estimate',
        alignment: byPages(request, series, [...finished, event.alignment], false),
      });
  };

  for (const points of allPoints.slice(finished.length)) {
    if (points.length === 1) {
      finished.push({ reference: 0, frames: [UNMOVED], finished: true });
      continue;
    }
    advance('Projecting', 0);
    await preparePoints(context, points, (done) => advance('Projecting', READING_SHARE * done));
    const reference = chosen === 'auto' ? chosen : Math.min(chosen, points.length - 1);
    const frames = points.map(({ source }) => source);
    finished.push(
      await alignJob(
        { ...context, report },
        { frames, settings: { ...settings, reference }, checkpoint: progress.current },
      ),
    );
    keep();
  }
  return byPages(request, series, finished, true);
}
