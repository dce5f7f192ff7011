import { existsSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { InputError } from '../../stack/files.js';
import { checkFiles, type FileProblem, fingerprintOf } from '../../stack/project/fingerprint.js';
import { inputFiles, type Project } from '../../stack/project/project.js';
import { relinkProject, withMoves } from '../../stack/project/relink.js';
import { listed } from '../../stack/listed.js';
import type { Run } from '../../stack/run.js';
import { log, notify } from '../state/journal.js';
import { state, update } from '../state/store.js';
import { chooseFile, chooseFolder, confirm, FILTERS } from '../window/dialogs.js';
import { stackChanged } from './autosave.js';
import { afterLoading, runStackJob } from './job.js';
import { loadFrames, markProblems } from './load.js';
import { showProject, sourceOf, toProject } from './model.js';

const fileNames = (paths: string[]) =>
  listed(
    paths.map((path) => basename(path)),
    5,
  );

/** Frames show their own problems; a mask or a light file needs a notice. */
export function reportProblems(problems: FileProblem[]): void {
  const framePaths = new Set(state.frames.map((frame) => sourceOf(frame).path));
  for (const { path, problem } of problems) {
    const text = `${path} ${problem === 'missing' ? 'is missing' : 'has changed'}.`;
    if (framePaths.has(path)) log('warning', text);
    else notify('warning', `${text} File > Relink looks for it in a folder.`);
  }
}

/** Puts other files in the place of the project's, whatever they hold. */
async function withReplacements(project: Project, moves: Map<string, string>, run: Run): Promise<Project> {
  const fingerprints = new Map(project.fingerprints);
  const inUse = new Set(inputFiles(project));
  for (const [from, to] of moves) {
    if (from !== to && inUse.has(to)) throw new InputError(`${to} is part of the stack already.`);
    const fingerprint = await fingerprintOf(to, undefined, run.signal);
    if (!fingerprint) throw new InputError(`${to} cannot be read.`);
    fingerprints.set(to, fingerprint);
  }
  return { ...withMoves(project, moves), fingerprints };
}

/** Finds files by their content, and then offers those that only have the right name. */
async function relinkToFolder(folder: string, run: Run): Promise<Project> {
  const { project, problems } = await relinkProject(toProject(), folder, run.signal);
  const namesakes = problems
    .map(({ path }): [string, string] => [path, join(folder, basename(path))])
    .filter(([, namesake]) => existsSync(namesake));
  if (namesakes.length === 0) return project;
  const names = fileNames(namesakes.map(([path]) => path));
  const detail = `The content of ${names} is not what it was. The stack will have to be aligned again.`;
  const agreed = await confirm('Use the files of the same names?', detail, 'Use These Files');
  return agreed ? withReplacements(project, new Map(namesakes), run) : project;
}

/** Asks for a folder with the stack's lost files or, given a frame, for that frame's file. */
export async function relink(id?: string): Promise<void> {
  const frame = state.frames.find((each) => each.id === id);
  if (!state.stack || (id !== undefined && !frame)) return;
  const from = frame && sourceOf(frame).path;
  const chosen = frame
    ? await chooseFile(`Find ${frame.name}`, FILTERS.images, state.stack.folder)
    : await chooseFolder('Choose the folder that holds the images', state.stack.folder);
  if (!chosen) return;
  await afterLoading();
  await runStackJob({ kind: 'load' }, async (run) => {
    const relinked = from
      ? await withReplacements(toProject(), new Map([[from, chosen]]), run)
      : await relinkToFolder(chosen, run);
    // The engine's copy of a file that has changed in place must not pass for the new one.
    markProblems((await checkFiles(toProject(), { signal: run.signal })).problems);
    const { project, problems } = await checkFiles(relinked, { signal: run.signal });
    showProject(project);
    markProblems(problems);
    const folder = dirname(project.frames[0]?.path ?? chosen);
    update({ stack: { ...state.stack!, folder }, notices: [] });
    stackChanged();
    reportProblems(problems);
    await loadFrames(run);
  });
}
