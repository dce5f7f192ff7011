import { type Lights, unit } from '../../../messages/lights.js';
import type { MergeIntent, MergeSettings } from '../../../messages/merge.js';
import { InputError } from '../../images/errors.js';
import { LARGEST_SIDE } from '../../images/limits.js';
import { findInput, realLocation } from '../../images/same-file.js';
import { checkFileWritable } from '../../images/write-atomically.js';
import { methodFor } from '../../merge/methods.js';
import { checkComparable } from '../../pixels/colour/stack-encoding.js';
import type { FrameFacts } from '../../pixels/frame-facts.js';
import { groupPages } from './group-pages.js';
import { productFiles } from './product-form.js';

/** Throws unless a surface can be told from the lights that there are. Gives a warning if they serve badly. */
export function checkLights(
  settings: MergeSettings,
  { path }: FrameFacts,
  lights: Lights,
): string | undefined {
  const { problem, warning } = methodFor(settings).judgeLights!(
    lights.filter((light) => light !== null).map(unit),
  );
  if (problem) throw new InputError(`Cannot merge ${path} and the other frames. ${problem}.`);
  return warning;
}

export function checkFrames(intent: MergeIntent, frames: FrameFacts[], groups: number[][]): void {
  const { ev } = intent.settings;
  if (frames.length < 2)
    throw new InputError(`Merging takes at least two frames, and ${frames[0]?.path ?? 'there'} is only one.`);
  if (groups.every(({ length }) => length < 2)) {
    throw new InputError(
      `${frames[0]!.path} has one frame for each channel, so there is nothing to merge. To merge its pages, use --plain-pages.`,
    );
  }
  if (ev && ev.length !== frames.length)
    throw new InputError(`There are ${frames.length} frames, but ${ev.length} exposures (--ev).`);
  const dng = productFiles(intent).find(({ format }) => format === 'dng');
  const developed = frames.find(({ header }) => !header.sensor);
  if (dng && developed) {
    throw new InputError(
      `${dng.path} needs RAW frames of three colours or one, and ${developed.path} is none. End the name in .tif.`,
    );
  }
  checkComparable(frames);
}

async function checkFiles(intent: MergeIntent, frames: FrameFacts[], pages: number): Promise<void> {
  const files = productFiles(intent);
  const paths = files.map(({ path }) => path);
  if (new Set(await Promise.all(paths.map(realLocation))).size < paths.length)
    throw new InputError(`${paths[0]} is named for two pictures.`);
  const input = await findInput(paths, [...frames.map(({ path }) => path), ...(intent.protectedPaths ?? [])]);
  if (input)
    throw new InputError(`${input} is an input, and is never written over. Write the picture elsewhere.`);
  for (const { path, format } of files) {
    if (pages > 1 && format !== 'tiff')
      throw new InputError(
        `${path} cannot hold the ${pages} pages that this hyperstack merges into. End the name in .tif.`,
      );
    const limit = (format === 'jpeg' || format === 'webp') && LARGEST_SIDE[format];
    if (limit && Math.max(frames[0]!.width, frames[0]!.height) > limit)
      throw new InputError(`${path} cannot hold the picture: its format ends at ${limit} pixels a side.`);
    await checkFileWritable(path);
  }
}

/** Throws what the merge would refuse, before time is spent on aligning. */
export async function checkMerge(intent: MergeIntent, frames: FrameFacts[]): Promise<void> {
  const { settings, lights } = intent;
  const { groups } = groupPages(frames, settings.kind);
  if (lights)
    for (const group of groups)
      checkLights(
        settings,
        frames[0]!,
        group.map((index) => lights[index]!),
      );
  checkFrames(intent, frames, groups);
  await checkFiles(intent, frames, groups.length);
}
