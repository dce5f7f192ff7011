import { stat } from 'node:fs/promises';
import { basename, dirname, extname, join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { makeDirectory } from '../../workers/images/write-atomically.js';
import { newProject, PROJECT_EXTENSION, type Project } from '../project/project.js';
import { readProject } from '../project/read.js';
import { relinkProject } from '../project/relink.js';
import { saveProject } from '../project/save.js';
import { realLocation } from '../../workers/images/same-file.js';
import { ClaimedError, claimProject } from '../project/claim.js';

const DEFAULT_FOLDER = 'aligned';
const RETRY_MS = 50;

/** Where a queued stack's project lies in its output folder. */
export const projectIn = (folder: string) => join(folder, `project${PROJECT_EXTENSION}`);

/** Whether a queue writes the outputs of some stack to this folder. */
export async function isOutputFolder(folder: string): Promise<boolean> {
  const source = (await readProject(projectIn(folder)).catch(() => undefined))?.source;
  return source !== undefined && source !== resolve(folder);
}

/**
 * The folder for a stack's outputs. Stacks of the same name may come from runners that know nothing of
 * each other, so a folder belongs to the stack that its project names, and the first to come writes that.
 */
export async function outputFolderOf(source: string, root?: string, signal?: AbortSignal): Promise<string> {
  const isFolder = (await stat(source)).isDirectory();
  if (isFolder && root === undefined) {
    await reserve(join(source, DEFAULT_FOLDER), source, signal);
    return join(source, DEFAULT_FOLDER);
  }
  // The root of a drive, such as a memory card, has no name.
  const name = basename(source, isFolder ? '' : extname(source)) || 'stack';
  const longName = `${basename(dirname(source))}-${name}`;
  for (let attempt = 0; ; attempt++) {
    const candidate = [name, longName][attempt] ?? `${longName}-${attempt}`;
    const folder = resolve(root ?? join(dirname(source), DEFAULT_FOLDER), candidate);
    // With the stacks' own parent as the root, the plain name is the stack itself.
    if ((await realLocation(folder)) === (await realLocation(source))) continue;
    if (await belongsTo(await reserve(folder, source, signal), source, signal)) return folder;
  }
}

/** The folder's project, which is made for `source` if there is none. */
async function reserve(folder: string, source: string, signal?: AbortSignal): Promise<Project> {
  const path = projectIn(folder);
  for (;;) {
    const project = await readProject(path);
    if (project) return project;
    await makeDirectory(folder);
    try {
      // Not the project's own claim: holding that would make the folder's owner pass its stack by.
      const claim = await claimProject(join(folder, 'folder'), signal);
      try {
        if (!(await readProject(path))) await saveProject(path, newProject({ source }));
      } finally {
        await claim.release();
      }
    } catch (error) {
      if (!(error instanceof ClaimedError)) throw error;
      await sleep(RETRY_MS, undefined, { signal });
    }
  }
}

async function belongsTo(project: Project, source: string, signal?: AbortSignal): Promise<boolean> {
  if (project.source === undefined) return false;
  if ((await realLocation(project.source)) === (await realLocation(source))) return true;
  // A stack that has moved is known by its images.
  if (project.frames.length === 0 || (await stat(project.source).catch(() => undefined))) return false;
  const folder = (await stat(source)).isDirectory() ? source : dirname(source);
  return (await relinkProject(project, folder, signal)).problems.length === 0;
}
