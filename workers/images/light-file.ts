import { readdirSync, statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { InputError, unreadable } from './errors.js';
import { foldName, hasImageName, lastPart, stemOf } from './file-names.js';
import { MAX_FRAMES } from './limits.js';
import { readText } from './read-text.js';

/** A line of an RTI `.lp` file. */
export interface Light {
  /** The image's path. It may not exist. */
  path: string;
  /** x, y and z with the file's own digits. */
  direction: string[];
}

const MAX_LINE_LENGTH = 2000;
const NUMBER = String.raw`[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?`;
const lightPattern = (number: string, gap: string) =>
  new RegExp(`^(.*?[^${gap}])${`[${gap}]+"?(${number})"?`.repeat(3)}$`);
/** Commas are tried as decimal marks first, then as separators. */
const LIGHT_PATTERNS = [
  lightPattern(NUMBER.replaceAll(String.raw`\.`, '[.,]'), String.raw`\s;|`),
  lightPattern(NUMBER, String.raw`\s;|,`),
];

function parseLight(line: string, number: number): Light {
  for (const pattern of line.length > MAX_LINE_LENGTH ? [] : LIGHT_PATTERNS) {
    const [, name, ...direction] = pattern.exec(line) ?? [];
    if (!name) continue;
    const path = name.replace(/^(["'])(.*)\1$/, '$2');
    return { path, direction: direction.map((value) => value.replace(',', '.')) };
  }
  throw new InputError(`line ${number} is not an image's name followed by three numbers`);
}

function parseLights(text: string): Light[] {
  const lights: Light[] = [];
  let announced: number | undefined;
  for (const [index, raw] of text.split(/\r\n|\r|\n/).entries()) {
    // Spreadsheets pad short rows with separators, and DOS ends a file with Ctrl+Z.
    let end = raw.length;
    while (end > 0 && /[\s;,|\p{Cc}]/u.test(raw[end - 1]!)) end--;
    const line = raw.slice(0, end).trim().replaceAll('\u2212', '-');
    if (line === '' || /^#(?!.*\.\w+\s+-?\d)/.test(line)) continue;
    const count = /^"?(\d+)"?$/.exec(line)?.[1];
    if (count && announced === undefined && lights.length === 0) announced = Number(count);
    else lights.push(parseLight(line, index + 1));
    if (lights.length > MAX_FRAMES) throw new InputError(`it is over the limit of ${MAX_FRAMES} frames`);
  }
  if (lights.length === 0) throw new InputError('it lists no images');
  if (announced !== undefined && announced !== lights.length) {
    throw new InputError(`its first line announces ${announced} images, but it lists ${lights.length}`);
  }
  return lights;
}

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** Gives a function that finds, from `folder`, the image that a path written on any machine means. */
function imageFinder(folder: string): (written: string) => string | undefined {
  const listings = new Map<string, Map<string, string>>();
  const listing = (directory: string) => {
    if (!listings.has(directory)) {
      const entries = new Map<string, string>();
      listings.set(directory, entries);
      try {
        const names = readdirSync(directory);
        for (const name of names.filter(hasImageName)) entries.set(`${foldName(stemOf(name))}/`, name);
        for (const name of names) entries.set(foldName(name), name);
      } catch {
        // A stale path names folders that are not here.
      }
    }
    return listings.get(directory)!;
  };
  const descend = (parts: string[]) =>
    parts.reduce((path, part) => {
      const exact = join(path, part);
      return isFile(exact) ? exact : join(path, listing(path).get(foldName(part)) ?? part);
    }, folder);

  return (written) => {
    const parts = written.split(/[\\/]+/).filter(Boolean);
    // A copied folder's own images come before those that its absolute paths still point to.
    const nearby = parts.map((_, skipped) => descend(parts.slice(skipped)));
    // RTIBuilder keeps the .lp in assembly-files, beside jpeg-exports.
    const beside = descend(['..', ...parts.slice(-2)]);
    const found = [...nearby, beside, resolve(folder, written)].find(isFile);
    const converted = listing(folder).get(`${foldName(stemOf(lastPart(written)))}/`);
    return found ?? (converted && join(folder, converted));
  };
}

/** The lights in the file's order. Of the code pages that it may be in, the one that names most images wins. */
export async function readLightFile(path: string): Promise<Light[]> {
  try {
    const folder = dirname(resolve(path));
    const findImage = imageFinder(folder);
    let best: { lights: Light[]; missing: number } | undefined;
    for (const text of await readText(path)) {
      let missing = 0;
      const lights = parseLights(text).map(({ path: written, direction }) => {
        const found = findImage(written);
        if (!found) missing++;
        return { path: found ?? join(folder, lastPart(written)), direction };
      });
      if (!best || missing < best.missing) best = { lights, missing };
      if (missing === 0) break;
    }
    return best!.lights;
  } catch (error) {
    throw unreadable({ path }, error);
  }
}

export function formatLightFile(lights: Light[]): string {
  return [lights.length, ...lights.map(({ path, direction }) => [path, ...direction].join(' ')), ''].join(
    '\n',
  );
}

/** The light of each image, told by its path or else by its name without the extension. */
export function lightsOf(paths: string[], lights: Light[]): (Light | undefined)[] {
  const nameKey = (path: string) => foldName(stemOf(lastPart(path)));
  const byPath = new Map(lights.map((light) => [light.path, light]));
  const byName = new Map(lights.map((light) => [nameKey(light.path), light]));
  return paths.map((path) => byPath.get(path) ?? byName.get(nameKey(path)));
}
