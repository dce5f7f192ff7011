import { stat, statfs } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { dirname } from 'node:path';
import type { MergeFiles, MergeIntent } from '../../../messages/merge.js';
import { InputError, OutputError } from '../../images/errors.js';
import { LARGEST_SIDE } from '../../images/limits.js';
import { findInput, realLocation } from '../../images/same-file.js';
import { bytesPerPixel } from '../../images/samples.js';
import { checkWritable } from '../../images/write-atomically.js';
import { noRoom } from '../../pixels/cache/shelf.js';
import { groupPages } from './group-pages.js';
import { checkLights } from './plan-lights.js';
import { productForm } from './product-form.js';
import { readSources, type Source } from '../../pixels/frame-facts.js';

export const productsOf = (files: MergeFiles) =>
  (Object.keys(files) as (keyof MergeFiles)[]).filter((product) => files[product] !== undefined);

export function checkFrames({ settings }: MergeIntent, sources: Source[], groups: number[][]): void {
  if (sources.length < 2)
    throw new InputError(
      `Merging takes at least two frames, and ${sources[0]?.path ?? 'there'} is only one.`,
    );
  if (groups.every(({ length }) => length < 2)) {
    throw new InputError(
      `${sources[0]!.path} has one frame for each channel, so there is nothing to merge. To merge its pages, use --plain-pages.`,
    );
  }
  if (settings.ev && settings.ev.length !== sources.length) {
    throw new InputError(`There are ${sources.length} frames, but ${settings.ev.length} exposures (--ev).`);
  }
  const isFloat = ({ depth }: Source) => depth === 'float32';
  const odd = sources.find(
    (source) => source.isLinear !== sources[0]!.isLinear || isFloat(source) !== isFloat(sources[0]!),
  );
  if (odd) {
    throw new InputError(
      `${odd.path} and ${sources[0]!.path} cannot be merged: only one of them holds floats or linear light, as RAW does.`,
    );
  }
}

async function checkFiles(intent: MergeIntent, sources: Source[], pages: number): Promise<void> {
  const products = productsOf(intent.files);
  const paths = products.map((product) => intent.files[product]!);
  if (new Set(await Promise.all(paths.map(realLocation))).size < paths.length) {
    throw new InputError(`${paths[0]} is named for two pictures.`);
  }
  const input = await findInput(paths, [
    ...sources.map(({ path }) => path),
    ...(intent.protectedPaths ?? []),
  ]);
  if (input)
    throw new InputError(`${input} is an input, and is never written over. Write the picture elsewhere.`);
  for (const [index, path] of paths.entries()) {
    if ((await stat(path).catch(() => undefined))?.isFile() === false)
      throw new OutputError(`Cannot write ${path}: it is not a file`);
    const { format } = productForm(products[index]!, intent, sources[0]!.depth);
    if (pages > 1 && format !== 'tiff') {
      throw new InputError(
        `${path} cannot hold the ${pages} pages that this hyperstack merges into. End the name in .tif.`,
      );
    }
    const limit = (format === 'jpeg' || format === 'webp') && LARGEST_SIDE[format];
    if (limit && Math.max(sources[0]!.width, sources[0]!.height) > limit) {
      throw new InputError(`${path} cannot hold the picture: its format ends at ${limit} pixels a side.`);
    }
    await checkWritable(dirname(path));
  }
}

async function checkRoom(sources: Source[], inMemory: number): Promise<void> {
  const needed = sources.reduce(
    (sum, source) => sum + source.width * source.height * bytesPerPixel(source),
    -inMemory,
  );
  const disk = await statfs(tmpdir()).catch(() => undefined);
  const gigabytes = (bytes: number) => (bytes / 1e9).toFixed(1);
  if (disk?.blocks && needed > disk.bavail * disk.bsize) {
    throw noRoom(
      `merging needs ${gigabytes(needed)} GB, and ${gigabytes(disk.bavail * disk.bsize)} GB are free`,
    );
  }
}

/** Throws what the merge would refuse, before time is spent on aligning. `inMemory` bytes of frames need no disk. */
export async function checkMerge(intent: MergeIntent, inMemory: number): Promise<void> {
  const sources = await readSources(intent.frames, intent.plainPages);
  const { groups } = groupPages(sources, intent.settings.kind);
  const { lights } = intent;
  for (const group of lights ? groups : [])
    checkLights(
      intent.settings.kind,
      sources[0]!,
      group.map((index) => lights![index]!),
    );
  checkFrames(intent, sources, groups);
  await checkFiles(intent, sources, groups.length);
  await checkRoom(sources, inMemory);
}
