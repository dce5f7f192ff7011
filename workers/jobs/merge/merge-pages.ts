import { isBracket, needsLights, type MergeRequest } from '../../../messages/merge.js';
import { collectGarbage } from '../../images/collect-garbage.js';
import { decodeSrgb } from '../../images/colour/curves.js';
import type { JobContext } from '../job-context.js';
import { warnOnce } from '../warn-once.js';
import { closeFrameSpace } from '../../pixels/cache/shelf.js';
import { mergeTasks } from './merge-tasks-module.js';
import type { MergePlan, PlannedPage } from './plan-merge.js';
import type { MergePage } from './render-page.js';
import type { Shelf } from '../../pixels/planes/sheet.js';
import type { StagedFrame, Staging } from './stage-frame.js';
import { openShelf } from './staged-frames.js';

/** Of the memory budget, for the survey's sheets and the finished picture. */
const RESULT_SHARE = 0.15;
/** Of the job's progress. */
const READING_SHARE = 0.35;

export interface Merging {
  plan: MergePlan;
  /** One for each of the plan's. */
  pages: MergePage[];
  warn(text: string): void;
  /** Reports how much is done of what remains after reading the frames. */
  progress(stage: string, done: number): void;
}

/** Cameras of 10, 12 or 14 bits often leave the upper ones of 16 unused. */
function whiteOf(frames: StagedFrame[], isEncoded: boolean): number {
  const peak = frames.reduce(
    (most, frame) => Math.max(most, Math.round(65535 * (isEncoded ? decodeSrgb(frame.peak) : frame.peak))),
    1023,
  );
  return frames.every(({ full }) => full.depth === 'uint16')
    ? (2 ** Math.ceil(Math.log2(peak + 1)) - 1) / 65535
    : 1;
}

/** What is not kept for a viewer need hold only what this merge reads. */
function leanest(staging: Staging, { settings: { kind, linear }, files }: MergeRequest): Staging {
  const isGray = kind === 'normals' && !files.albedo;
  return {
    ...staging,
    isBare: needsLights(kind),
    gray: isGray ? (linear ? 'linear' : 'by-profile') : undefined,
  };
}

function pageOf(
  { frames: used, reference }: PlannedPage,
  staged: Map<number, StagedFrame>,
  plan: MergePlan,
  request: MergeRequest,
  shelf: Shelf,
): MergePage {
  const { settings, strokes = [] } = request;
  const isExactSrgb = plan.staging.values === 'encoded';
  const frames = used.map((index) => {
    const { name, stops, matrix, field, light, toLight } = plan.frames[index]!;
    return { ...staged.get(index)!, name, stops, matrix, field, light, toLight };
  });
  return {
    settings,
    strokes: strokes
      .map((stroke) => ({ ...stroke, frame: used.indexOf(stroke.frame) }))
      .filter(({ frame }) => frame >= 0),
    frames,
    reference: used.indexOf(reference),
    colours: staged.get(reference)!.full.channels < 3 ? 1 : 3,
    isExactSrgb,
    white: isBracket(settings.kind) ? whiteOf(frames, isExactSrgb) : 1,
    halvings: plan.staging.halvings,
    filter: request.picture.resampling,
    shelf,
  };
}

/** Reads the frames, and lends the pages that they make to `render`. */
export function withPages<Value>(
  context: JobContext,
  request: MergeRequest,
  render: (merging: Merging) => Promise<Value>,
): Promise<Value> {
  const { pool, token, report, store, staged, memoryBytes } = context;
  const warn = warnOnce(report);
  return staged.inTurn(async () => {
    report({ type: 'progress', stage: 'Reading frames', done: 0 });
    // What the solver needed would only be in the way.
    if (!store.viewing) await store.keepOnly([]);
    const plan = await pool.spawn(mergeTasks.planMerge, [request], { token });
    plan.warnings.forEach(warn);
    const shelf = openShelf(memoryBytes * RESULT_SHARE);
    try {
      const used = plan.pages.flatMap(({ frames }) => frames);
      let read = 0;
      const onFrame = () =>
        report({ type: 'progress', stage: 'Reading frames', done: (READING_SHARE * ++read) / used.length });
      const frames = await staged.stage(
        context,
        used.map((index) => plan.frames[index]!),
        store.viewing ? plan.staging : leanest(plan.staging, request),
        onFrame,
      );
      await pool.onEveryThread(mergeTasks.collectGarbage, []);
      const byIndex = new Map(used.map((index, place) => [index, frames[place]!]));
      return await render({
        plan,
        pages: plan.pages.map((page) => pageOf(page, byIndex, plan, request, shelf)),
        warn,
        progress: (stage, done) =>
          report({ type: 'progress', stage, done: READING_SHARE + (1 - READING_SHARE) * done }),
      });
    } finally {
      closeFrameSpace(shelf.space);
      if (!store.viewing) staged.release();
      collectGarbage();
      // It fails only when the pool closes, which frees everything anyway.
      pool.onEveryThread(mergeTasks.releaseMemory, []).catch(() => {});
    }
  });
}
