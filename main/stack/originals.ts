// The files that saving must never replace. They are looked for anew each time, since no project lists a pair's other half.
import { readdir } from 'node:fs/promises';
import { dirname, extname, join, parse } from 'node:path';
import { IMAGE_EXTENSIONS } from '../../stack/files.js';
import { inputFiles, type Project } from '../../stack/project/project.js';
import type { Run } from '../../stack/run.js';

const shotOf = (path: string) => join(dirname(path), parse(path).name.normalize().toLowerCase());
const isImage = (path: string) => IMAGE_EXTENSIONS.includes(extname(path).slice(1).toLowerCase());

/** Lists the images that differ from one of these only in their extension, along with these themselves. */
async function namesakesOf(paths: string[]): Promise<string[]> {
  const shots = new Set(paths.map(shotOf));
  const files: string[] = [];
  for (const folder of new Set(paths.map((path) => dirname(path)))) {
    for (const name of await readdir(folder).catch(() => [])) files.push(join(folder, name));
  }
  return files.filter((path) => isImage(path) && shots.has(shotOf(path)));
}

/** Gives the project's inputs, and the RAW or developed partners of its frames. */
export async function originalsOf(run: Run, project: Project): Promise<string[]> {
  const originals = new Set(inputFiles(project));
  const inputs = await namesakesOf(project.frames.map(({ path }) => path));
  if (inputs.every((path) => originals.has(path))) return [...originals];
  // The engine tells a partner from an earlier result of the same name, which may be replaced.
  for (const preferRaw of [false, true]) {
    const { leftOut = [] } = await run.job('find', { inputs, preferRaw, isQuiet: true });
    for (const path of leftOut) originals.add(path);
  }
  return [...originals];
}
