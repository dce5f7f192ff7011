// Merges for the viewer: a draft at once, then the true pixels tile by tile.
import { type Rectangle, whole } from '../../pixels/geometry/rectangle.js';
import { centreOf } from '../../align/geometry/transform.js';
import { NO_LOOK } from '../../../messages/look.js';
import type { MergeRequest } from '../../../messages/merge.js';
import type { Tile } from '../../merge/tiles.js';
import { defineModule } from '../../threads/modules.js';
import { eachLimited } from '../each-limited.js';
import type { ViewerContext } from '../view/viewer.js';
import { type Merging, withPages } from '../merge/merge-pages.js';
import { mergeTasks } from '../merge/merge-tasks-module.js';
import type { MergePage } from '../merge/render-page.js';
import { closeShelf } from '../../pixels/cache/shelf.js';
import type { KeptPage } from '../view/kept-picture.js';
import { newPage } from './new-page.js';

const tasks = defineModule<typeof import('./preview-tasks.js')>(
  new URL('./preview-tasks.js', import.meta.url),
);

/** The draft takes this share of the progress after reading. */
const DRAFT_SHARE = 0.2;
const REDRAW_INTERVAL_MS = 200;

interface Surveyed {
  page: MergePage;
  kept: KeptPage;
  survey: unknown;
  tiles: Tile[];
}

/** Rendering needs only the sheets, and the rest would be copied for every tile. */
const sheetsOf = (kept: KeptPage): KeptPage => ({ ...kept, tiles: [], lookSurvey: undefined });

function subjectOf(request: MergeRequest): string {
  const [settings, picture] = [
    { ...request.settings, ...NO_LOOK },
    { ...request.picture, gainMap: undefined },
  ];
  return JSON.stringify({ ...request, settings, picture, strokes: [] });
}

/** The user looks at the last stroke, or else at the middle. */
function nearestFirst(tiles: Tile[], { strokes }: MergePage, area: Rectangle): Tile[] {
  const middle = centreOf(area);
  const points = strokes.at(-1)?.points ?? [[middle.x, middle.y]];
  const distanceOf = ({ inner }: Tile) => {
    const { x, y } = centreOf(inner);
    return points.reduce(
      (least, [across, down]) => Math.min(least, Math.hypot(across - x, down - y)),
      Infinity,
    );
  };
  const distances = new Map(tiles.map((tile) => [tile, distanceOf(tile)]));
  return tiles.toSorted((a, b) => distances.get(a)! - distances.get(b)!);
}

async function renderDrafts(
  { pool, token }: ViewerContext,
  { pages, warn, progress }: Merging,
  keptPages: KeptPage[],
) {
  const surveyed: Surveyed[] = [];
  let done = 0;
  progress('Merging', 0);
  await eachLimited([...pages.entries()], pool.threads, async ([index, page]) => {
    const kept = keptPages[index]!;
    const area = whole(kept.levels[0]!);
    const { survey, tiles } = await pool.spawn(mergeTasks.surveyPage, [page, area, warn], { token });
    const { lookInput } = kept;
    if (lookInput)
      kept.lookSurvey = await pool.spawn(mergeTasks.surveyLook, [page, survey, lookInput, true], { token });
    await eachLimited(kept.isWhole ? [] : tiles.overview, pool.threads, async (tile) => {
      await pool.spawn(tasks.renderDraft, [tile, page, survey, sheetsOf(kept)], { token });
    });
    surveyed[index] = { page, kept, survey, tiles: nearestFirst(tiles.full, page, area) };
    progress('Merging', (DRAFT_SHARE * ++done) / pages.length);
  });
  return surveyed;
}

async function renderTruePixels(
  { pool, token, report }: ViewerContext,
  { progress }: Merging,
  surveyed: Surveyed[],
) {
  const work = surveyed.flatMap((each) => each.tiles.map((tile) => ({ ...each, tile })));
  let [done, reportedAt] = [0, performance.now()];
  for (const { kept } of surveyed) kept.tiles = [];
  await eachLimited(work, 2 * pool.threads, async ({ page, kept, survey, tiles, tile }) => {
    await pool.spawn(tasks.renderLevels, [tile, page, survey, sheetsOf(kept)], { token });
    if (kept.tiles.push(tile.inner) === tiles.length) kept.isWhole = true;
    progress('Merging', DRAFT_SHARE + ((1 - DRAFT_SHARE) * ++done) / work.length);
    if (performance.now() - reportedAt < REDRAW_INTERVAL_MS) return;
    reportedAt = performance.now();
    report({ type: 'picture-changed' });
  });
}

/** Leaves the picture in the engine for `view`. After a new stroke, the earlier pixels stay until they are replaced. */
export function previewJob(context: ViewerContext, request: MergeRequest): Promise<void> {
  const { keptPicture, cache, report } = context;
  return withPages(context, request, async (merging) => {
    const subject = subjectOf(request);
    let { picture } = keptPicture;
    const shelf = picture?.subject === subject ? picture.shelf : cache.budget.openShelf();
    try {
      if (picture?.shelf !== shelf) {
        const pages = merging.pages.map((_, index) => newPage(merging, index, shelf, cache.pyramids));
        picture = { subject, shelf, pages };
      }
      const surveyed = await renderDrafts(context, merging, picture.pages);
      await context.token.checkAsync();
      if (keptPicture.picture !== picture) keptPicture.replace(picture);
      report({ type: 'picture-changed' });
      await renderTruePixels(context, merging, surveyed);
    } finally {
      if (keptPicture.picture?.shelf !== shelf) closeShelf(shelf);
    }
  });
}

export function forgetMergeJob({ cache, keptPicture }: ViewerContext): Promise<void> {
  return cache.inTurn(async () => {
    cache.keepDecoded([]);
    keptPicture.replace();
  });
}
