import { dirname } from 'node:path';
import {
  type MergeFiles,
  type MergeIntent,
  type MergeRequest,
  needsLights,
} from '../../../messages/merge.js';
import { makeDirectory } from '../../images/write-atomically.js';
import { eachLimited } from '../each-limited.js';
import type { JobContext } from '../job-context.js';
import { productsOf } from './check-merge.js';
import { integrateHeights } from './integrate-heights.js';
import { type Merging, withPages } from './merge-pages.js';
import { mergeTasks } from './merge-tasks-module.js';
import type { MergePlan } from './plan-merge.js';
import { isPhotograph, productForm } from './product-form.js';
import type { Canvas, MergePage } from './render-page.js';
import { newSheet, type Sheet, type SheetForm } from '../../pixels/planes/sheet.js';

/** Of the progress after reading. */
const MERGING_SHARE = 0.9;

export async function checkMergeJob({ pool, token, staged }: JobContext, intent: MergeIntent): Promise<void> {
  await pool.spawn(mergeTasks.checkMerge, [intent, staged.room], {
    token,
  });
}

function samplesOf(
  product: keyof MergeFiles,
  request: MergeRequest,
  plan: MergePlan,
  page: MergePage,
): Pick<SheetForm, 'channels' | 'depth'> {
  const { format, depth } = productForm(product, request, plan.depth);
  if (product === 'height') return { channels: 3, depth: 'float32' };
  if (product === 'albedo') return { channels: page.colours, depth };
  if (product !== 'picture') return { channels: 1, depth };
  if (needsLights(request.settings.kind)) return { channels: 3, depth };
  const hasAlpha = page.frames[page.reference]!.full.channels % 2 === 0 && format !== 'jpeg';
  return { channels: (page.colours + Number(hasAlpha)) as Sheet['channels'], depth };
}

async function renderPages(
  context: JobContext,
  request: MergeRequest,
  merging: Merging,
): Promise<Canvas['sheets'][]> {
  const { pool, token } = context;
  const { plan, pages, warn, progress } = merging;
  const rendered: Canvas['sheets'][] = [];
  let done = 0;
  progress('Merging', 0);
  // The pages of a hyperstack may be too small to share among the threads.
  await eachLimited([...pages.entries()], pool.threads, async ([index, page]) => {
    const { area } = plan.pages[index]!;
    const { survey, tiles } = await pool.spawn(mergeTasks.surveyPage, [page, area, warn], { token });
    const sheets = Object.fromEntries(
      productsOf(request.files).map((product) => [
        product,
        newSheet(page.shelf, { ...area, ...samplesOf(product, request, plan, page) }),
      ]),
    );
    for (const part of request.settings.kind === 'ptm' ? ['quadratic', 'linear'] : [])
      sheets[part] = newSheet(page.shelf, sheets.picture!);
    const canvas: Canvas = { scale: 'full', area, sheets };
    await eachLimited(tiles.full, 2 * pool.threads, async (tile) => {
      await pool.spawn(mergeTasks.renderTile, [tile, page, survey, canvas], { token });
      progress('Merging', (MERGING_SHARE * (done += 1 / tiles.full.length)) / pages.length);
    });
    if (sheets.height) {
      const { depth } = productForm('height', request, plan.depth);
      sheets.height = await integrateHeights(context, sheets.height, page.shelf, depth);
    }
    rendered[index] = sheets;
  });
  return rendered;
}

export function mergeJob(context: JobContext, request: MergeRequest): Promise<void> {
  const { pool, token, report } = context;
  return withPages(context, request, async (merging) => {
    const { plan, warn, progress } = merging;
    if (plan.pages.length > 1) {
      const text = `Merging along ${plan.along === 'time' ? 'time' : 'the slices'}, into ${plan.pages.length} pages.`;
      report({ type: 'log', level: 'info', text, prominent: true });
    }
    const rendered = await renderPages(context, request, merging);
    progress('Writing', MERGING_SHARE);
    for (const product of productsOf(request.files)) {
      const path = request.files[product]!;
      if (
        isPhotograph(product, request.settings) &&
        plan.depth === 'float32' &&
        rendered[0]![product]!.depth !== 'float32'
      ) {
        warn(`${path} cannot hold the frames' floats: 1 is taken as white. TIFF keeps them.`);
      }
      await makeDirectory(dirname(path));
      (await pool.spawn(mergeTasks.writeProduct, [product, rendered, request, plan], { token })).forEach(
        warn,
      );
      report({ type: 'file-written', path });
    }
    progress('Writing', 1);
  });
}
