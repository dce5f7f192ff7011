import { existsSync } from 'node:fs';
import { dirname, extname, join } from 'node:path';
import type { PictureOptions } from '../../../messages/bridge-commands.js';
import { hasLook } from '../../../messages/look.js';
import { type MergeFiles } from '../../../messages/merge.js';
import {
  declarationOf,
  formatOfFile,
  formatsOf,
  heeds,
  type ProductFormat,
} from '../../../messages/merge-kinds.js';
import { listOutputs } from '../../../stack/outputs/kinds.js';
import { prepareOutputs } from '../../../stack/outputs/prepare.js';
import { strokesOf } from '../../../stack/project/project.js';
import type { Run } from '../../../stack/run.js';
import type { Solved } from '../../../stack/stack.js';
import { currentLights } from '../../rti/lights.js';
import { log, notify } from '../../state/journal.js';
import { state } from '../../state/store.js';
import { chooseNewFile, confirm, pictureFilter } from '../../window/dialogs.js';
import { notePictures } from '../export.js';
import { runStackJob } from '../job.js';
import { confirmFrames } from '../load.js';
import { framesInUse, isSample, startFolder, toProject } from '../model.js';
import { originalsOf } from '../originals.js';
import type { PendingJob } from '../recents.js';
import { shownResult } from '../result.js';
import { chosenMerge, inPlaceOfPreview } from './preview.js';

type SaveJob = Extract<PendingJob, { kind: 'save' }>;

const chosenPicture = () => declarationOf(chosenMerge().kind).products.picture;

/** These hold radiance as an ordinary picture of 16 bits. */
const DEEP_FORMATS: ProductFormat[] = ['tiff', 'png'];

/** A float file would lose what the user has asked for, so an ordinary picture is then proposed. */
function formatsForLight(possible: ProductFormat[], { deep, gainMap }: PictureOptions): ProductFormat[] {
  const wantsJpeg = gainMap || (!deep && hasLook(chosenMerge()));
  return [...new Set([...(wantsJpeg ? ['jpeg' as const] : []), ...(deep ? DEEP_FORMATS : []), ...possible])];
}

/** The one to propose comes first. */
function formatsFor(options: PictureOptions): ProductFormat[] {
  const product = chosenPicture();
  const { format, depth } = framesInUse()[0]?.info ?? {};
  const areRaw = framesInUse().every(({ isRaw }) => isRaw);
  const possible = formatsOf(product).filter((each) => each !== 'dng' || areRaw);
  if (product.nature === 'map') return possible;
  if (product.nature === 'light') return formatsForLight(possible, options);
  if (options.deep)
    return [...new Set(['tiff' as const, ...possible.filter((each) => product.formats[each]!.includes(16))])];
  const own = format === 'jpeg' || (format === 'png' && depth !== 'float32') ? format : 'tiff';
  return [...new Set<ProductFormat>([own, 'tiff', 'jpeg', ...possible])];
}

/** The options are remembered from one picture to the next, so each counts only where it applies. */
function pictureFor({ path, options: { deep, cropped, gainMap }, deepLook }: SaveJob) {
  const format = formatOfFile(path)!;
  const isDeep = chosenPicture().nature === 'photograph' ? deep : deepLook && DEEP_FORMATS.includes(format);
  return {
    bits: isDeep ? (16 as const) : undefined,
    borders: cropped ? ('crop' as const) : undefined,
    gainMap: (gainMap && heeds(chosenMerge().kind, 'gainMap') && format === 'jpeg') || undefined,
  };
}

function extrasFor(path: string, { depthMap, surfaceMaps }: PictureOptions): Omit<MergeFiles, 'picture'> {
  const { kind } = chosenMerge();
  const extension = extname(path);
  const beside = (name: string) =>
    `${path.slice(0, -extension.length)}-${name}${/^\.tiff?$/i.test(extension) ? extension : '.png'}`;
  if (surfaceMaps && heeds(kind, 'albedo')) return { albedo: beside('albedo'), height: beside('height') };
  return depthMap && heeds(kind, 'depthMap') ? { depthMap: beside('depth') } : {};
}

export async function savePicture(options: PictureOptions): Promise<void> {
  const { stack } = state;
  if (state.job?.kind !== 'merge') await shownResult();
  if (!stack) return;
  const filters = formatsFor(options).map(pictureFilter);
  // Among the frames, other programs would take the picture for one of them.
  const folder = isSample() ? startFolder()! : dirname(stack.folder);
  const defaultPath = join(folder, `${stack.name}-${chosenMerge().kind}.${filters[0]!.extensions[0]}`);
  const path = await chooseNewFile({ title: 'Save the picture', defaultPath, filters });
  const taken = Object.values(path ? extrasFor(path, options) : {}).filter((file) => existsSync(file));
  if (
    taken.length > 0 &&
    !(await confirm('Replace what goes beside the picture?', taken.join('\n'), 'Replace'))
  )
    return;
  if (!path || state.stack?.id !== stack.id) return;
  const deepLook = (options.deep && chosenPicture().nature === 'light') || undefined;
  await runSave({ kind: 'save', path, options, deepLook });
}

export function runSave(job: SaveJob): Promise<void> {
  return inPlaceOfPreview(async () => {
    const result = await shownResult();
    const warn = (text: string) => state.merged?.warnings.includes(text) || notify('warning', text);
    await runStackJob(job, (run) => writePictures(run, job, result), warn);
  });
}

async function writePictures(run: Run, job: SaveJob, result: Solved): Promise<void> {
  const { path, options } = job;
  const project = toProject();
  const settings = chosenMerge();
  const picture = pictureFor(job);
  const merged = [{ path, settings, picture, extras: extrasFor(path, options) }];
  const stack = {
    frames: result.frames,
    settings: project.settings,
    strokes: strokesOf(project),
    lights: await currentLights(run, result),
    protectedPaths: await originalsOf(run, project),
  };
  await confirmFrames(run);
  const plan = { outputs: listOutputs({ copies: [], transforms: [], lights: [], merged }), overwrite: true };
  const { written } = (await (await prepareOutputs(run, plan, stack)).write(result))[0]!;
  notePictures(written);
  log('info', `Wrote ${written.join(' and ')}.`);
  if (!result.alignment.finished) notify('warning', 'This picture follows an unfinished alignment.');
}
