import { dirname, resolve } from 'node:path';
import { InputError } from '../../workers/images/errors.js';
import { checkFiles, type CheckedProject } from './fingerprint.js';
import { readProject } from './read.js';
import { relinkProject } from './relink.js';

/**
 * Reads a project and names the files that are missing or have changed. Missing ones are first looked
 * for in the project's own folder. Nothing is written.
 */
export async function openProject(path: string, signal?: AbortSignal): Promise<CheckedProject> {
  const project = await readProject(path);
  if (!project) throw new InputError(`${path}: no such project`);
  const checked = await checkFiles(project, { signal });
  if (!checked.problems.some(({ problem }) => problem === 'missing')) return checked;
  return relinkProject(checked.project, dirname(resolve(path)), signal, ['missing']);
}
