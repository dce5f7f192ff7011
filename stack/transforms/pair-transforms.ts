import { motionKey } from '../../messages/alignment.js';
import { frameName, type FrameInfo } from '../../messages/frames.js';
import { arrange, isHyperstack } from '../../messages/time-points.js';
import type { SavedFrame } from '../../messages/transforms.js';
import { InputError } from '../../workers/images/errors.js';
import { foldName, lastPart, stemOf } from '../../workers/images/file-names.js';
import { countPages } from '../../workers/images/find-frames.js';
import { listed } from '../listed.js';

const nameOf = (path: string) => foldName(stemOf(lastPart(path)));
const numberOf = (path: string) => nameOf(path).match(/\d+/g)?.at(-1)?.replace(/^0+/, '');
const isComplete = (indices: (number | undefined)[]): indices is number[] =>
  indices.every((index) => index !== undefined);

/** For each frame, the saved one that has its key. None has if the keys leave a doubt. */
function pairBy(keyOf: (path: string) => string | undefined, saved: SavedFrame[], frames: FrameInfo[]) {
  const key = (path: string, page: number) =>
    keyOf(path) === undefined ? undefined : `${page}:${keyOf(path)}`;
  const byKey = new Map(saved.map(({ file, page = 1 }, index) => [file && key(file, page), index]));
  const isClear = byKey.size === saved.length && !byKey.has(undefined);
  return frames.map(({ path, page = 0 }) => (isClear ? byKey.get(key(path, page + 1)) : undefined));
}

/** A channel that was split off may have kept its file's name, though its pages are others. */
async function lacksSavedPages(saved: SavedFrame[], frames: FrameInfo[]): Promise<boolean> {
  const most = new Map<string, number>();
  for (const { file = '', page = 1 } of saved)
    most.set(nameOf(file), Math.max(page, most.get(nameOf(file)) ?? 0));
  for (const path of new Set(frames.filter(({ page }) => page !== undefined).map((frame) => frame.path))) {
    if ((most.get(nameOf(path)) ?? 0) > (await countPages(path))) return true;
  }
  return false;
}

/** Where each group begins, if the saved frames are `count` groups that move together, side by side or interleaved. */
function groupStarts(saved: SavedFrame[], count: number): number[] | undefined {
  const size = saved.length / count;
  const motions = saved.map(motionKey);
  const allMatch = (start: (index: number) => number) =>
    motions.every((motion, index) => motion === motions[start(index)]);
  if (!Number.isInteger(size)) return undefined;
  if (allMatch((index) => index - (index % size)))
    return Array.from({ length: count }, (_, group) => group * size);
  return allMatch((index) => index % count) ? [...Array(count).keys()] : undefined;
}

/** Gives the transforms of one channel to all the pages of each time point, or those of all to one channel. */
function pairByPoints(saved: SavedFrame[], frames: FrameInfo[]): number[] | undefined {
  const series = arrange(frames);
  if (!isHyperstack(series) && !saved.every(({ page }) => page)) return undefined;
  const points = series.flatMap((each) => each.points);
  const starts = groupStarts(saved, points.length);
  if (!starts) return undefined;
  const indices: number[] = [];
  points.forEach((point, index) => point.forEach((page) => (indices[page] = starts[index]!)));
  return indices;
}

/** Whether the names that match show the transforms to be this very stack's, with some frames left out. */
function arePartOfStack(saved: SavedFrame[], frames: FrameInfo[], named: (number | undefined)[]): boolean {
  const files = new Set(saved.map(({ file = '' }) => nameOf(file)));
  if (new Set(frames.map(({ path }) => files.has(nameOf(path)))).size > 1) return true;
  const motionsOf = (pages: number[]) =>
    pages.flatMap((page) => (named[page] === undefined ? [] : motionKey(saved[named[page]]!)));
  const points = arrange(frames).flatMap((series) => series.points.map(motionsOf));
  const moves = new Set(points.flat()).size > 1;
  return (
    moves && points.some(({ length }) => length > 1) && points.every((motions) => new Set(motions).size < 2)
  );
}

/** For each frame, the index of its transform: by name, else by the numbers in the names, by order or by time. */
export async function pairTransforms(
  saved: SavedFrame[],
  frames: FrameInfo[],
  notes: Set<string>,
): Promise<number[]> {
  const named = pairBy(nameOf, saved, frames);
  if (isComplete(named) && !(await lacksSavedPages(saved, frames))) return named;
  const matched = (how: string, indices: number[]) => (
    notes.add(`Transforms were matched to frames by ${how}.`),
    indices
  );
  if (saved.length === frames.length) {
    // A shell lists img10 before img2 and a folder after it, so numbers are safer than order.
    const numbered = pairBy(numberOf, saved, frames);
    if (isComplete(numbered) && new Set(numbered).size === saved.length)
      return matched('the numbers in their names', numbered);
    if (named.every((index, place) => (index ?? place) === place))
      return matched('their order', [...frames.keys()]);
  } else if (isComplete(named) || !arePartOfStack(saved, frames, named)) {
    const byPoints = pairByPoints(saved, frames);
    if (byPoints) return matched('their time points', byPoints);
  }
  const unpaired = frames.filter((_, index) => named[index] === undefined);
  if (unpaired.length > 0 && unpaired.length < frames.length) {
    throw new InputError(
      `The transforms leave out ${listed(unpaired.map(frameName))}. Leave that out of the inputs too, or align again.`,
    );
  }
  const why = unpaired.length > 0 ? 'their names do not match' : 'they are for files with more pages';
  throw new InputError(`There are ${saved.length} transforms for ${frames.length} frames, and ${why}.`);
}
