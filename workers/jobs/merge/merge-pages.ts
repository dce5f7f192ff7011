import type { MergeIntent, MergeRequest } from '../../../messages/merge.js';
import { declarationOf, isBracket } from '../../../messages/merge-kinds.js';
import { versionKey } from '../../pixels/cache/frame-cache.js';
import { closeShelf, type Shelf } from '../../pixels/cache/shelf.js';
import type { Conversion } from '../../pixels/colour/convert.js';
import type { StackEncoding } from '../../pixels/colour/stack-encoding.js';
import type { DecodedFrame } from '../../pixels/read-frame.js';
import { eachLimited } from '../each-limited.js';
import type { JobContext } from '../job-context.js';
import { warnOnce } from '../warn-once.js';
import { mergeTasks } from './merge-tasks-module.js';
import type { MergePlan, PlannedPage } from './plan-merge.js';
import type { ReducedFrame } from './reduce-frame.js';
import type { MergePage } from './render-page.js';

/** Of the job's progress, decoding takes the first share, and all of reading the second. */
const [DECODING_SHARE, READING_SHARE] = [0.27, 0.35];
/** A table that turns values into light is looked up for every frame and tile, so it has only every so many steps. */
const TABLE_STRIDE = 4;

export interface Merging {
  plan: MergePlan;
  encoding: StackEncoding;
  /** There is one for each of the plan's. */
  pages: MergePage[];
  warn(text: string): void;
  /** Reports how much is done of what remains after reading the frames. */
  progress(stage: string, done: number): void;
}

type ReadyFrame = DecodedFrame & ReducedFrame & { conversion?: Conversion };

export async function factsFor({ cache, token }: JobContext, { frames, plainPages }: MergeIntent) {
  const facts = await cache.facts(frames, token);
  return plainPages ? facts.map((frame) => ({ ...frame, place: undefined })) : facts;
}

/** This key differs for conversions that give another overview. A curve is told by its middle. */
const conversionKey = (conversion?: Conversion) =>
  JSON.stringify(conversion, (_, part: unknown) =>
    part instanceof Float32Array ? part[part.length >> 1] : part,
  );

/** Gives the plan's frames by their indices, each decoded and with its overview. */
async function readFrames(context: JobContext, { settings }: MergeRequest, plan: MergePlan) {
  const { pool, token, report, cache } = context;
  const used = plan.pages.flatMap(({ frames }) => frames);
  const wanted = used.map((index) => plan.frames[index]!);
  let done = 0;
  const advance = (share: number) =>
    report({ type: 'progress', stage: 'Reading frames', done: (done += share / used.length) });

  const frames: ReadyFrame[] = [];
  cache.keepDecoded(wanted, plan.variant);
  await eachLimited([...wanted.entries()], cache.budget.divide(wanted).lanes, async ([place, frame]) => {
    frames[place] = { ...(await cache.decode(frame, token, plan.variant)), noise: 0 };
    advance(DECODING_SHARE);
  });
  await pool.onEveryThread(mergeTasks.collectGarbage, []);

  const wish = {
    values: declarationOf(settings.kind).values,
    isBracket: isBracket(settings.kind),
    isUndeveloped: plan.files.some(({ format }) => format === 'dng'),
    isLinear: settings.linear,
    whiteBalance: settings.whiteBalance,
  };
  const reference = used.indexOf(plan.pages[0]!.reference);
  const encoding = await pool.spawn(mergeTasks.chooseEncoding, [frames, reference, wish], { token });
  frames.forEach((frame, place) => (frame.conversion = encoding.conversions[place]));

  const keyOf = (frame: ReadyFrame) =>
    versionKey(frame, `${plan.variant} ${plan.halvings} ${conversionKey(frame.conversion)}`);
  cache.overviews.prune(frames.map(keyOf));
  await eachLimited(plan.needsOverviews ? frames : [], pool.threads, async (frame) => {
    const reduced = await cache.overviews.keep(keyOf(frame), cache.decodedRoom([frame]), (shelf) =>
      pool.spawn(mergeTasks.reduceFrame, [frame.sheet, frame.conversion, plan.halvings, shelf], { token }),
    );
    Object.assign(frame, reduced);
    advance(READING_SHARE - DECODING_SHARE);
  });
  return { encoding, ready: new Map(used.map((index, place) => [index, frames[place]!])) };
}

function pageOf(
  { frames: used, reference }: PlannedPage,
  { ready, encoding }: Awaited<ReturnType<typeof readFrames>>,
  plan: MergePlan,
  { settings, strokes = [], picture }: MergeRequest,
  shelf: Shelf,
): MergePage {
  const frames = used.map((index) => {
    const { name, stops, matrix, field, light } = plan.frames[index]!;
    const { sheet: full, conversion, overview, detail, noise, levels } = ready.get(index)!;
    return {
      full,
      hasNan: levels.hasNan,
      conversion,
      overview,
      detail,
      noise,
      name,
      stops,
      matrix,
      field,
      light,
    };
  });
  return {
    settings,
    strokes: strokes
      .map((stroke) => ({ ...stroke, frame: used.indexOf(stroke.frame) }))
      .filter(({ frame }) => frame >= 0),
    frames,
    reference: used.indexOf(reference),
    colours: frames.every(({ full }) => full.channels < 3) ? 1 : 3,
    isExactSrgb: encoding.isExact,
    toLight: encoding.working.curve?.filter((_, step) => step % TABLE_STRIDE === 0),
    halvings: plan.halvings,
    filter: picture.resampling,
    shelf,
  };
}

/** Reads the frames, and lends the pages that they make to `render`. */
export function withPages<Value>(
  context: JobContext,
  request: MergeRequest,
  render: (merging: Merging) => Promise<Value>,
): Promise<Value> {
  const { pool, token, report, cache } = context;
  const warn = warnOnce(report);
  return cache.inTurn(async () => {
    report({ type: 'progress', stage: 'Reading frames', done: 0 });
    // What the solver needed would only be in the way.
    if (!cache.viewing && cache.pyramids.keepOnly([])) cache.tidy();
    const shelf = cache.budget.openShelf();
    try {
      const plan = await pool.spawn(mergeTasks.planMerge, [request, await factsFor(context, request)], {
        token,
      });
      plan.warnings.forEach(warn);
      const read = await readFrames(context, request, plan);
      read.encoding.warnings.forEach(warn);
      for (const text of read.encoding.notes) report({ type: 'log', level: 'info', text, prominent: true });
      return await render({
        plan,
        encoding: read.encoding,
        pages: plan.pages.map((page) => pageOf(page, read, plan, request, shelf)),
        warn,
        progress: (stage, done) =>
          report({ type: 'progress', stage, done: READING_SHARE + (1 - READING_SHARE) * done }),
      });
    } finally {
      closeShelf(shelf);
      // A viewer's engine keeps the frames, so that a new setting needs no decoding.
      if (!cache.viewing) cache.keepDecoded([]);
      cache.tidy();
    }
  });
}
