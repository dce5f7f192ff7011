import { dirname } from 'node:path';
import { hasLook } from '../../../messages/look.js';
import type { MergeIntent, MergeRequest, MergeSettings } from '../../../messages/merge.js';
import { takesLook } from '../../../messages/merge-kinds.js';
import { confirmUnchanged } from '../../images/byte-source.js';
import { makeDirectory } from '../../images/write-atomically.js';
import { prepareLook } from '../../merge/look/look.js';
import { bytesOfFrame, temporaryRoom } from '../../pixels/cache/budget.js';
import { noRoom } from '../../pixels/cache/shelf.js';
import type { Rectangle } from '../../pixels/geometry/rectangle.js';
import { newSheet, type Sheet } from '../../pixels/sheet.js';
import { eachLimited } from '../each-limited.js';
import type { JobContext } from '../job-context.js';
import { integrateHeights } from './integrate-heights.js';
import { factsFor, type Merging, withPages } from './merge-pages.js';
import { mergeTasks } from './merge-tasks-module.js';
import { depthOfFile, finishingOf, type ProductFile } from './product-form.js';
import type { Canvas, MergePage, Target } from './render-page.js';
import type { FinishedFile } from './write-product.js';

/** Merging takes this share of the progress after reading, and writing the rest. */
const MERGING_SHARE = 0.9;
const FLOAT_DNG =
  'If your RAW developer cannot open a DNG of floats, as RawTherapee 5.9 cannot, ask for 16 bits.';

export async function checkMergeJob(context: JobContext, intent: MergeIntent): Promise<void> {
  const { pool, token, cache } = context;
  const frames = await factsFor(context, intent);
  await pool.spawn(mergeTasks.checkMerge, [intent, frames], { token });
  const needed = frames.reduce(
    (sum, frame) => sum + ('sheet' in cache.atHand(frame) ? 0 : bytesOfFrame(frame)),
    -cache.decodedRoom(frames),
  );
  const free = await temporaryRoom();
  const gigabytes = (bytes: number) => (bytes / 1e9).toFixed(1);
  if (needed > free)
    throw noRoom(`merging needs ${gigabytes(needed)} GB, and ${gigabytes(free)} GB are free`);
}

function finish(file: ProductFile, { encoding, warn }: Merging, settings: MergeSettings): FinishedFile {
  const depth = depthOfFile(file, encoding.depth);
  // Bytes cannot hold light without banding. Frames that came in bytes lose nothing by staying so.
  const isFinished = depth === 'uint8' && encoding.depth !== 'uint8';
  const { path, nature, format, isToneMapped } = file;
  const wantsLook = takesLook(settings.kind) && hasLook(settings);
  if (wantsLook && nature === 'light')
    warn(
      `${path} holds the light as it was, so exposure, highlights, shadows, local contrast and saturation are left out. A JPEG or a PNG gets them.`,
    );
  if (nature === 'photograph' && !isToneMapped && encoding.depth === 'float32' && depth !== 'float32') {
    const curve = isFinished && encoding.finished ? ', and they get a display curve' : '';
    warn(`${path} cannot hold the frames' floats: 1 is taken as white${curve}. TIFF keeps them.`);
  }
  const finishing = finishingOf(file, encoding, {
    isFinished,
    isToneMapped,
    isUndeveloped: format === 'dng',
  });
  return {
    ...file,
    depth,
    ...finishing,
    lookInput: wantsLook || isToneMapped ? finishing.lookInput : undefined,
  };
}

function targetsOf(file: FinishedFile, page: MergePage, area: Rectangle): [string, Target][] {
  const { name, parts = [], format, conversion, isOfSlopes } = file;
  const { full } = page.frames[page.reference]!;
  const hasAlpha = name === 'picture' && full.channels % 2 === 0 && format !== 'jpeg';
  const channels = isOfSlopes
    ? 3
    : (file.channels ?? ((page.colours + Number(hasAlpha)) as Sheet['channels']));
  const depth = isOfSlopes ? 'float32' : file.depth;
  const marksGaps = !isOfSlopes && depth === 'float32' && page.frames.some(({ hasNan }) => hasNan);
  return [name, ...parts].map((each) => [
    each,
    { sheet: newSheet(page.shelf, { ...area, channels, depth }), conversion, marksGaps },
  ]);
}

/** Gives each page's sheets by the names of the products and their parts. */
async function renderPages(
  context: JobContext,
  files: FinishedFile[],
  { plan, pages, warn, progress }: Merging,
) {
  const { pool, token } = context;
  const rendered: Record<string, Sheet>[] = [];
  let done = 0;
  progress('Merging', 0);
  // The pages of a hyperstack may be too small to share among the threads.
  await eachLimited([...pages.entries()], pool.threads, async ([index, page]) => {
    const { area } = plan.pages[index]!;
    const { survey, tiles } = await pool.spawn(mergeTasks.surveyPage, [page, area, warn], { token });
    const targets = Object.fromEntries(files.flatMap((file) => targetsOf(file, page, area)));
    const sheets = Object.fromEntries(Object.entries(targets).map(([name, { sheet }]) => [name, sheet]));
    for (const { name, lookInput, hasGainMap } of files) {
      if (!lookInput) continue;
      const { conversion, curve } = lookInput;
      const { base } = await pool.spawn(mergeTasks.surveyLook, [page, survey, lookInput, false], { token });
      if (hasGainMap) sheets.gainMap = newSheet(page.shelf, { ...area, channels: 1, depth: 'uint16' });
      targets[name]!.look = {
        ...prepareLook(page.settings, base, curve),
        conversion,
        gainMap: sheets.gainMap,
      };
    }
    const canvas: Canvas = { scale: 'full', area, targets };
    await eachLimited(tiles.full, 2 * pool.threads, async (tile) => {
      await pool.spawn(mergeTasks.renderTile, [tile, page, survey, canvas], { token });
      progress('Merging', (MERGING_SHARE * (done += 1 / tiles.full.length)) / pages.length);
    });
    for (const { name, depth } of files.filter(({ isOfSlopes }) => isOfSlopes))
      sheets[name] = await integrateHeights(context, sheets[name]!, page.shelf, depth);
    rendered[index] = sheets;
  });
  return rendered;
}

export function mergeJob(context: JobContext, request: MergeRequest): Promise<void> {
  const { pool, token, report } = context;
  return withPages(context, request, async (merging) => {
    const { plan, encoding, warn, progress } = merging;
    if (plan.pages.length > 1) {
      const text = `Merging along ${plan.along === 'time' ? 'time' : 'the slices'}, into ${plan.pages.length} pages.`;
      report({ type: 'log', level: 'info', text, prominent: true });
    }
    const files = plan.files.map((file) => finish(file, merging, request.settings));
    const pages = await renderPages(context, files, merging);
    confirmUnchanged(plan.frames);
    progress('Writing', MERGING_SHARE);
    for (const file of files) {
      await makeDirectory(dirname(file.path));
      const mustBeNew = request.newFiles?.includes(file.path);
      const how = { quality: request.picture.quality, illuminant: encoding.illuminant, mustBeNew };
      (await pool.spawn(mergeTasks.writeProduct, [{ file, pages, plan, ...how }], { token })).forEach(warn);
      if (file.format === 'dng' && file.depth === 'float32' && file.asked !== 16)
        report({ type: 'log', level: 'info', text: FLOAT_DNG, prominent: true });
      report({ type: 'file-written', path: file.path });
    }
    progress('Writing', 1);
  });
}
