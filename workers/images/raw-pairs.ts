// Cameras save a RAW file and a developed image of one shot under one name. Only one of them is a frame.
import { existsSync } from 'node:fs';
import { readdir } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { foldName, hasRawName, stemOf } from './file-names.js';

export interface Chosen {
  images: string[];
  /** These partners were not taken. */
  leftOut: string[];
  notes: string[];
}

const shotOf = (path: string) => foldName(stemOf(path));

function notesOn({ length }: string[], tookRaw: boolean): string[] {
  const [taken, other] = tookRaw ? ['RAW file', 'developed image'] : ['developed image', 'RAW file'];
  const plural = length === 1 ? '' : 's';
  return length
    ? [`Took the ${taken}${plural}, and left out ${length} ${other}${plural} of the same name${plural}.`]
    : [];
}

/** Keeps one side of each pair among `paths`. The `unpaired` ones are nobody's partner. */
export function chooseFromPairs(paths: string[], preferRaw: boolean, unpaired: string[]): Chosen {
  const apart = new Set(unpaired);
  const side = (isRaw: boolean) => paths.filter((path) => !apart.has(path) && hasRawName(path) === isRaw);
  const preferred = new Set(side(preferRaw).map(shotOf));
  const others = new Set(side(!preferRaw).filter((path) => preferred.has(shotOf(path))));
  const leftOut = [...others];
  return { images: paths.filter((path) => !others.has(path)), leftOut, notes: notesOn(leftOut, preferRaw) };
}

/** Puts in each developed image's place the RAW file that lies beside it, if one does. */
export async function takeRawPartners(paths: string[]): Promise<Chosen> {
  const raws = new Map<string, string>();
  for (const folder of new Set(paths.map((path) => dirname(path)))) {
    const names = await readdir(folder).catch(() => []);
    for (const name of names.filter(hasRawName).sort())
      raws.set(shotOf(join(folder, name)), join(folder, name));
  }
  const images = paths.map((path) => (hasRawName(path) ? path : (raws.get(shotOf(path)) ?? path)));
  const leftOut = paths.filter((path, index) => path !== images[index] && existsSync(path));
  return { images, leftOut, notes: notesOn(leftOut, true) };
}
