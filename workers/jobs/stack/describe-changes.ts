import { isDeepStrictEqual } from 'node:util';
import type { AlignSettings } from '../messages/align-settings.js';
import { includedFrames, inputFiles, type Project } from '../project/project.js';
import { currentSolve } from '../project/solve.js';
import { listed } from './listed.js';

/** Sentences on how a project differs from what was saved. Files that merely moved do not count. */
export function describeChanges(before: Project, after: Project): string[] {
  const content = (project: Project, path: string) => project.fingerprints.get(path)?.sha256;
  const present = new Set(inputFiles(after).map((path) => content(after, path)));
  const altered = [...new Set(includedFrames(before).map(({ path }) => path))].filter(
    (path) => content(before, path) && !present.has(content(before, path)),
  );
  const changed = altered.filter((path) => after.fingerprints.has(path));
  const gone = altered.filter((path) => !after.fingerprints.has(path));

  const sentences = [];
  if (changed.length > 0) sentences.push(`Changed since the project was saved: ${listed(changed)}`);
  if (gone.length > 0) sentences.push(`Missing from the stack: ${listed(gone)}`);
  if (before.solve && !currentSolve(after)) {
    const names = Object.keys({ ...before.settings, ...after.settings }) as (keyof AlignSettings)[];
    const others = names.filter((name) => !isDeepStrictEqual(before.settings[name], after.settings[name]));
    const cause = others.length > 0 ? `other settings (${listed(others)})` : 'other images or settings';
    sentences.push(`Starting afresh: the project's result is for ${cause}`);
  }
  return sentences;
}
