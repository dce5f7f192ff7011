import { basename, join, resolve } from 'node:path';
import { InputError } from '../../images/errors.js';
import { LARGEST_SIDE } from '../../images/limits.js';
import { formatLightFile, type Light, lightsOf, readLightFile } from '../../images/light-file.js';
import { bytesPerPixel } from '../../images/samples.js';
import { makeDirectory, removeLeftovers, writeAtomically } from '../../images/write-atomically.js';
import { defineModule } from '../../threads/modules.js';
import { eachLimited } from '../each-limited.js';
import type { JobContext } from '../job-context.js';
import { warnOnce } from '../warn-once.js';
import type { Area } from '../../../messages/align-settings.js';
import { type FrameResult, type Matrix, motionKey } from '../../../messages/alignment.js';
import type { ExportReport, ExportRequest } from '../../../messages/export.js';
import { type FrameInfo, frameName } from '../../../messages/frames.js';
import { type Direction, lightInReference, turnOfFrame } from '../../../messages/lights.js';
import { arrange } from '../../../messages/time-points.js';
import type { CopiedFrame } from './image-task.js';
import type { OutputImage } from './name-outputs.js';

const tasks = defineModule<typeof import('./export-tasks.js')>(new URL('./export-tasks.js', import.meta.url));

type Frame = FrameInfo & FrameResult;

/** The rest of the budget is left to the loaded frames. */
const MEMORY_SHARE = 0.6;
/** One degree, in radians. */
const LEAST_TURN = Math.PI / 180;
/** A thread holds the file, the decoded frame and the aligned one. LibRaw needs as much again. */
const copiesHeld = ({ format }: FrameInfo) => (format === 'raw' ? 5 : 2.5);

/** The frames of each image, as its pages. Throws if the format cannot hold their size. */
function layOut(images: OutputImage[], frames: Frame[], areas: Area[]): CopiedFrame[][] {
  return images.map(({ name, format, frames: held }) =>
    held.map((frame, index) => {
      const { path, page, place, matrix, field } = frames[frame]!;
      const area = areas[frame]!;
      const [width, height] = [area.right - area.left, area.bottom - area.top];
      if (Math.max(width, height) > LARGEST_SIDE[format]) {
        throw new InputError(
          `${name} cannot be ${width}x${height}: its format ends at ${LARGEST_SIDE[format]} pixels a side.`,
        );
      }
      return { path, page, place, name, index, width, height, matrix, field, area };
    }),
  );
}

/** As transforms from before a file's axes were read, or for its pages as plain frames, would have it. */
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
  const { pool, token, report, memoryBytes } = context;
  const { settings, reference, lightFile } = request;
  if (!request.frames[reference]) throw new InputError('The reference is not among the frames to export.');
  const directory = resolve(request.directory);
  report({ type: 'progress', stage: 'Exporting', done: 0 });
  const { images, paths, kept } = await pool.spawn(tasks.planExport, [request], { token });
  const infos = await pool.spawn(tasks.readHeaders, [request.frames], { token });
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
  const largest = Math.max(
    ...infos.map((info) => info.width * info.height * bytesPerPixel(info) * copiesHeld(info)),
  );
  const width = Math.max(1, Math.min(pool.threads, Math.floor((memoryBytes * MEMORY_SHARE) / largest)));

  await eachLimited(missing, width, async ({ name, format, frames: indices }) => {
    const path = join(directory, name);
    const held = indices.map((index) => frames[index]!);
    const pages = pagesOf.get(name)!;
    const set = format === 'tiff' && pages[0]!.place?.set;
    const related = set ? placed.filter((page) => page.place!.set === set && page.name !== name) : [];
    const losses = await pool.spawn(
      tasks.exportImage,
      [{ path, format, frames: pages, related, settings }, step],
      { token },
    );
    losses.forEach(warn);
    for (const frame of held.filter(({ status }) => status === 'failed')) {
      warn(`${frameName(frame)} could not be aligned, and its copy does not match the others.`);
    }
    report({ type: 'file-written', path });
    step();
  });
  // Last, so that it never lists an image that is not there.
  const lightPath = paths[images.length];
  if (lights && lightPath && !staying.has(lightPath)) {
    await token.checkAsync();
    await writeAtomically(lightPath, lights);
    report({ type: 'file-written', path: lightPath });
  }
  return { directory, written: paths.filter((path) => !staying.has(path)), kept };
}
