import { readdir, stat } from 'node:fs/promises';
import { basename, join, resolve } from 'node:path';
import { hasImageName, hasSidecarName, sortNaturally } from '../../workers/images/file-names.js';
import { expandGlob } from '../../workers/images/expand-glob.js';
import { realLocation } from '../../workers/images/same-file.js';
import { isOutputFolder } from './output-folder.js';

const MAX_DEPTH = 4;

const statsOf = (path: string) => stat(path).catch(() => undefined);

/**
 * The stacks that folders, files and globs stand for, each once. A folder with no images but with
 * folders stands for those. What cannot be read is passed on, to fail as a stack under its own name.
 */
export async function findStacks(inputs: string[]): Promise<string[]> {
  const stacks = new Map<string, string>();
  for (const input of inputs) {
    const isPattern = /[*?[{]/.test(input) && !(await statsOf(input));
    const matches = isPattern ? sortNaturally(await expandGlob(input, { folders: true })) : [];
    for (const path of matches.length > 0 ? matches : [resolve(input)]) {
      for (const stack of await stacksIn(path, 0)) {
        const location = await realLocation(stack);
        if (!stacks.has(location)) stacks.set(location, stack);
      }
    }
  }
  return [...stacks.values()];
}

async function stacksIn(path: string, depth: number): Promise<string[]> {
  if (await isOutputFolder(path)) return [];
  const names = (await readdir(path).catch(() => [])).filter((name) => !name.startsWith('.'));
  const folders = [];
  let mayHoldImages = false;
  for (const entry of names.map((name) => join(path, name))) {
    if ((await statsOf(entry))?.isDirectory()) folders.push(entry);
    else if (hasImageName(basename(entry))) return [path];
    else mayHoldImages ||= !hasSidecarName(entry);
  }
  if (folders.length === 0 || depth === MAX_DEPTH) return [path];
  const stacks = [];
  for (const folder of sortNaturally(folders)) stacks.push(...(await stacksIn(folder, depth + 1)));
  // Images need not be named as such.
  return stacks.length === 0 && mayHoldImages ? [path] : stacks;
}
