import { readdirSync, type Stats, statSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { withFile } from './byte-source.js';
import { InputError, unreadable } from './errors.js';
import { expandGlob } from './expand-glob.js';
import { hasImageName, hasLightFileName, hasSidecarName, sortNaturally } from './file-names.js';
import { MAX_FRAMES } from './limits.js';
import { type Candidate, withoutOwnResults } from './own-results.js';
import { chooseFromPairs, takeRawPartners } from './raw-pairs.js';
import { sniffFormat } from './sniff-format.js';
import type { FrameSource } from './types.js';

interface Found {
  frames: FrameSource[];
  lightFile?: string;
  /** The partners in RAW and JPEG pairs that were not taken. They are originals too. */
  leftOut?: string[];
  /** What was decided for the user, as sentences. */
  notes: string[];
  warnings?: string[];
}

interface FindOptions {
  /** Of a RAW and JPEG pair, take the RAW file. */
  preferRaw?: boolean;
}

type Images = Required<Omit<Found, 'frames' | 'lightFile'>> & { images: string[]; lightFile?: string };

const isHidden = (path: string) => basename(path).startsWith('.');

function statsOf(path: string): Stats | undefined {
  try {
    return statSync(path);
  } catch {
    return undefined;
  }
}

export function countPages(path: string): Promise<number> {
  return withFile(path, (file) => sniffFormat(file).countPages?.(file) ?? 1);
}

/** A file with an image's name counts even if it is damaged, so that it is reported instead of left out. */
async function imagesAmong(paths: string[]): Promise<string[]> {
  const images = [];
  for (const path of paths) {
    if (isHidden(path) || hasSidecarName(path) || statsOf(path)?.isDirectory()) continue;
    if (hasImageName(path) || (await countPages(path).catch(() => 0))) images.push(path);
  }
  return sortNaturally(images);
}

function listFolder(path: string): string[] {
  try {
    return readdirSync(path).map((name) => join(path, name));
  } catch (error) {
    throw unreadable({ path }, error);
  }
}

/** The one `.lp` file that has a light for every image, if there is just one. */
async function matchingLightFile(candidates: string[], images: string[]): Promise<string | undefined> {
  if (candidates.length === 0) return undefined;
  const { lightsOf, readLightFile } = await import('./light-file.js');
  const matching = [];
  for (const path of candidates) {
    if (lightsOf(images, await readLightFile(path).catch(() => [])).every(Boolean)) matching.push(path);
  }
  return matching.length === 1 ? matching[0] : undefined;
}

/** The images that one input stands for, and all the files that it covers. */
async function expand(input: string, alone: boolean): Promise<{ images: Candidate[]; files: string[] }> {
  const path = resolve(input);
  const stats = statsOf(path);
  const isFolder = stats?.isDirectory();
  if (isFolder || (!stats && /[*?[{]/.test(input))) {
    const files = isFolder ? listFolder(path) : await expandGlob(input);
    const images = (await imagesAmong(files)).map((image) => ({ path: image, within: input }));
    if (images.length > 0 || (isFolder && !alone)) return { images, files };
    if (isFolder || /[*?]/.test(input))
      throw new InputError(`No images ${isFolder ? 'in' : 'match'} ${input}`);
  }
  if (!stats && alone) throw new InputError(`Cannot read ${path}: no such file or folder`);
  // A shell's `*` and a drop of everything in a folder bring the sidecars along.
  const isClutter = stats && !alone && (basename(path).startsWith('._') || isKnownClutter(path));
  return { images: isClutter ? [] : [{ path }], files: [path] };
}

function isKnownClutter(path: string): boolean {
  return /(\.(xmp|thm|aae|pp3|dop|lp)|Thumbs\.db|desktop\.ini|\.DS_Store)$/i.test(path);
}

async function imagesListedIn(lightFile: string, preferRaw: boolean): Promise<Images> {
  const { readLightFile } = await import('./light-file.js');
  const lights = await readLightFile(lightFile);
  const { images, warnings } = await withoutOwnResults(lights.map(({ path }) => ({ path })));
  const chosen = preferRaw ? await takeRawPartners(images) : { images, leftOut: [], notes: [] };
  return { ...chosen, warnings, lightFile };
}

async function findImages(inputs: string[], preferRaw: boolean): Promise<Images> {
  if (inputs.length === 1 && hasLightFileName(inputs[0]!))
    return imagesListedIn(resolve(inputs[0]!), preferRaw);
  const expanded = [];
  for (const input of inputs) expanded.push(await expand(input, inputs.length === 1));
  // Our own results go first, or the TIFF copy of a RAW file would count as its developed partner.
  const sifted = await withoutOwnResults(expanded.flatMap((each) => each.images));
  const { images, leftOut, notes } = chooseFromPairs(sifted.images, preferRaw, sifted.results);
  if (images.length === 0) throw new InputError(`No images in ${inputs.join(', ') || 'an empty list'}`);
  const lightFiles = expanded.flatMap(({ files }) =>
    files.filter((f) => hasLightFileName(f) && !isHidden(f)),
  );
  const lightFile = await matchingLightFile(lightFiles, images);
  return { images, lightFile, leftOut, notes: [...sifted.notes, ...notes], warnings: sifted.warnings };
}

async function problemWithAxes(path: string): Promise<string | undefined> {
  const problem = await withFile(path, (file) => sniffFormat(file).problemWithAxes?.(file)).catch(
    () => undefined,
  );
  return problem && `The pages of ${path} are taken as plain frames: ${problem}.`;
}

function checkCount(count: number): void {
  if (count > MAX_FRAMES) throw new InputError(`${count} frames are over the limit of ${MAX_FRAMES}`);
}

/**
 * Expands folders, globs, an `.lp` file and multi-page files; files keep the order given. A missing or bad
 * file among several is passed on, for whoever reads it to name.
 */
export async function findFrames(inputs: string[], { preferRaw = false }: FindOptions = {}): Promise<Found> {
  const { images, lightFile, leftOut, notes, warnings } = await findImages(inputs, preferRaw);
  checkCount(images.length);
  const frames: FrameSource[] = [];
  for (const path of images) {
    const pages = await countPages(path).catch((error) =>
      images.length > 1 ? 1 : Promise.reject(unreadable({ path }, error)),
    );
    if (pages > 1) for (let page = 0; page < pages; page++) frames.push({ path, page });
    else frames.push({ path });
    checkCount(frames.length);
    const problem = pages > 1 && (await problemWithAxes(path));
    if (problem) warnings.push(problem);
  }
  return {
    frames,
    notes,
    ...(lightFile && { lightFile }),
    ...(leftOut.length > 0 && { leftOut }),
    ...(warnings.length > 0 && { warnings }),
  };
}
