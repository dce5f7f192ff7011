import { basename, join, resolve } from 'node:path';
import { InputError } from '../../images/errors.js';
import { LARGEST_SIDE } from '../../images/limits.js';
import { formatLightFile, type Light, lightsOf, readLightFile } from '../../images/light-file.js';
import { balanceFor } from '../../pixels/colour/white-balance.js';
import type { FrameFacts } from '../../pixels/frame-facts.js';
import { makeDirectory, removeLeftovers, writeAtomically } from '../../images/write-atomically.js';
import { defineModule } from '../../threads/modules.js';
import { eachLimited } from '../each-limited.js';
import type { JobContext } from '../job-context.js';
import { warnOnce } from '../warn-once.js';
import type { Area } from '../../../messages/align-settings.js';
import { type FrameResult, type Matrix, motionKey } from '../../../messages/alignment.js';
import type { ExportReport, ExportRequest } from '../../../messages/export.js';
import { frameName } from '../../../messages/frames.js';
import { type Direction, lightInReference, turnOfFrame } from '../../../messages/lights.js';
import { arrange } from '../../../messages/time-points.js';
import type { CopiedFrame } from './image-task.js';
import type { OutputImage } from './name-outputs.js';

const tasks = defineModule<typeof import('./export-tasks.js')>(new URL('./export-tasks.js', import.meta.url));

type Frame = FrameFacts & FrameResult;

/** One degree, in radians. */
const LEAST_TURN = Math.PI / 180;

/** The frames of each image, as its pages. Throws if the format cannot hold their size. */
function layOut(images: OutputImage[], frames: Frame[], areas: Area[]): CopiedFrame[][] {
  return images.map(({ name, format, frames: held }) =>
    held.map((frame, index) => {
      const { path, page, stamp, place, matrix, field } = frames[frame]!;
      const area = areas[frame]!;
      const [width, height] = [area.right - area.left, area.bottom - area.top];
      if (Math.max(width, height) > LARGEST_SIDE[format]) {
        throw new InputError(
          `${name} cannot be ${width}x${height}: its format ends at ${LARGEST_SIDE[format]} pixels a side.`,
        );
      }
      return { path, page, stamp, place, name, index, width, height, matrix, field, area };
    }),
  );
}

/** Transforms that were made without a file's axes may move the pages of one time point apart. */
function tearsTimePoints(frames: Frame[]): boolean {
  const motions = (point: number[]) => new Set(point.map((index) => motionKey(frames[index]!)));
  return arrange(frames).some(({ points }) => points.some((point) => motions(point).size > 1));
}

/** A light turns with its frame, unless that is by less than it can be measured: then it keeps its digits. */
function directionInCopy({ direction }: Light, matrix: Matrix): string[] {
  if (Math.abs(turnOfFrame(matrix)) < LEAST_TURN) return direction;
  return lightInReference(direction.map(Number) as Direction, matrix).map((value) => value.toFixed(6));
}

/** The `.lp` file's lights under the exported images' names. */
async function exportedLights(
  { report }: JobContext,
  lightFile: string,
  images: OutputImage[],
  frames: Frame[],
) {
  const sources = images.map((image) => frames[image.frames[0]!]!.path);
  const lights = lightsOf(sources, await readLightFile(lightFile)).flatMap((light, index) => {
    const { name } = images[index]!;
    if (!light)
      report({ type: 'log', level: 'warning', text: `${basename(lightFile)} has no light for ${name}.` });
    const { matrix } = frames[images[index]!.frames[0]!]!;
    return light ? [{ path: name, direction: directionInCopy(light, matrix) }] : [];
  });
  return formatLightFile(lights);
}

export async function exportJob(context: JobContext, request: ExportRequest): Promise<ExportReport> {
  const { pool, token, report, cache } = context;
  const { settings, reference, lightFile } = request;
  if (!request.frames[reference]) throw new InputError('The reference is not among the frames to export.');
  const directory = resolve(request.directory);
  report({ type: 'progress', stage: 'Exporting', done: 0 });
  const { images, paths, kept } = await pool.spawn(tasks.planExport, [request], { token });
  const infos = await cache.facts(request.frames, token);
  const frames = request.frames.map((frame, index) => ({ ...frame, ...infos[index]! }));
  const areas = await pool.spawn(tasks.chooseAreas, [frames, { area: request.area, settings, reference }], {
    token,
  });
  const pagesOf = new Map(layOut(images, frames, areas).map((pages) => [pages[0]!.name, pages]));
  const placed = [...pagesOf.values()].flat().filter(({ place }) => place);
  const lights = lightFile && (await exportedLights(context, lightFile, images, frames));

  await makeDirectory(directory);
  await removeLeftovers(directory);
  const staying = new Set(kept);
  const missing = images.filter(({ name }) => !staying.has(join(directory, name)));
  const warn = warnOnce(report);
  if (tearsTimePoints(frames)) warn('Channels or slices of one time point move differently in these copies.');
  // Reading a frame and writing a file are a step each.
  const steps = missing.reduce((sum, image) => sum + image.frames.length + 1, 0);
  let done = 0;
  const step = () => report({ type: 'progress', stage: 'Exporting', done: ++done / steps });
  const { illuminant, warning } = balanceFor(
    [frames[reference]!, ...frames],
    settings.whiteBalance,
    'daylight',
  );
  if (warning) warn(warning);

  // A thread holds the aligned frame beside the decoded one.
  await eachLimited(
    missing,
    cache.budget.divide(frames, 1).lanes,
    async ({ name, format, frames: indices }) => {
      const path = join(directory, name);
      const held = indices.map((index) => frames[index]!);
      const pages = pagesOf.get(name)!;
      const set = format === 'tiff' && pages[0]!.place?.set;
      const related = set ? placed.filter((page) => page.place!.set === set && page.name !== name) : [];
      const losses = await pool.spawn(
        tasks.exportImage,
        [{ path, format, frames: pages, related, settings, illuminant }, step],
        { token },
      );
      losses.forEach(warn);
      for (const frame of held.filter(({ status }) => status === 'failed')) {
        warn(`${frameName(frame)} could not be aligned, and its copy does not match the others.`);
      }
      report({ type: 'file-written', path });
      step();
    },
  );
  // Last, so that it never lists an image that is not there.
  const lightPath = paths[images.length];
  if (lights && lightPath && !staying.has(lightPath)) {
    await token.checkAsync();
    await writeAtomically(lightPath, lights, { mustBeNew: settings.existing !== 'replace' });
    report({ type: 'file-written', path: lightPath });
  }
  return { directory, written: paths.filter((path) => !staying.has(path)), kept };
}
