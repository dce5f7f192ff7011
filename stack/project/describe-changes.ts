import { isDeepStrictEqual } from 'node:util';
import type { AlignSettings } from '../../messages/align-settings.js';
import { includedFrames, inputFiles, type Project } from './project.js';
import { currentSolve } from './solve.js';
import { listed } from '../listed.js';

/** Sentences on how a project differs from what was saved. Files that merely moved do not count. */
export function describeChanges(before: Project, after: Project): string[] {
  const content = (project: Project, path: string) => project.fingerprints.get(path)?.sha256;
  const present = new Set(inputFiles(after).map((path) => content(after, path)));
  const known = [...new Set(includedFrames(before).map(({ path }) => path))].filter((path) =>
    content(before, path),
  );
  const changed = known.filter(
    (path) => content(after, path) && content(after, path) !== content(before, path),
  );
  const gone = known.filter((path) => !content(after, path) && !present.has(content(before, path)));
  const names = Object.keys({ ...before.settings, ...after.settings }) as (keyof AlignSettings)[];
  const replaced = names.filter((name) => !isDeepStrictEqual(before.settings[name], after.settings[name]));

  const sentences = [];
  if (changed.length > 0) sentences.push(`Changed since the project was saved: ${listed(changed)}`);
  if (gone.length > 0) sentences.push(`Missing from the stack: ${listed(gone)}`);
  if (currentSolve(after) || before.frames.length === 0) return sentences;
  if (replaced.length > 0) sentences.push(`Using other settings than the project's: ${listed(replaced)}`);
  if (before.solve)
    sentences.push("The project's result is for other images or settings, and cannot be used");
  return sentences;
}
