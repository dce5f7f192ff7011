import { randomUUID } from 'node:crypto';
import { basename, dirname, extname } from 'node:path';
import type { SampleKind } from '../../messages/sample.js';
import { InputError } from '../../stack/files.js';
import type { CheckedProject } from '../../stack/project/fingerprint.js';
import { openProject } from '../../stack/project/open.js';
import { newProject, PROJECT_EXTENSION } from '../../stack/project/project.js';
import { readProject } from '../../stack/project/read.js';
import type { Run } from '../../stack/run.js';
import { notify } from '../state/journal.js';
import { NO_STACK, state, update } from '../state/store.js';
import { preferences, showPreferences } from '../storage/preferences.js';
import { confirm } from '../window/dialogs.js';
import { autosave, hasUnkeptWork } from './autosave.js';
import { findFrames, type Remark, showRemarks } from './find.js';
import { engine, JOB_NAMES, runStackJob, suspendJob } from './job.js';
import { awaitKind } from './kind.js';
import { loadFrames, markProblems } from './load.js';
import { forgetStack, sampleFolder, setPendingJob, showProject } from './model.js';
import { autosavePath, findRecent, type Recent, recents } from './recents.js';
import { reportProblems } from './relink.js';

interface Opened extends CheckedProject {
  about: Partial<Recent>;
  warning?: string;
  remarks?: Remark[];
  /** These inputs hold RAW files that were passed over for their developed partners. */
  paired?: string[];
}

const sampleName = (kind: SampleKind) =>
  kind === 'light' ? 'Sample' : `${kind[0]!.toUpperCase()}${kind.slice(1)} sample`;

export const isProjectFile = (path: string) => extname(path).toLowerCase() === PROJECT_EXTENSION;
export const projectName = (path: string) => basename(path, extname(path));

/** Asks only if a job would be stopped, or if the stack could not be autosaved. */
async function mayLeaveStack(): Promise<boolean> {
  if (state.job && state.job.kind !== 'load') {
    const detail = 'You can go on with it from the recent stacks.';
    if (!(await confirm(`${JOB_NAMES[state.job.kind]} is under way. Stop it?`, detail, 'Stop'))) return false;
  }
  if (!(await hasUnkeptWork())) return true;
  const detail = 'It could not be autosaved. To keep it, cancel and save it as a project.';
  return confirm('Discard the changes to this stack?', detail, 'Discard');
}

function clearStack(): void {
  forgetStack();
  if (state.stack) engine.start('forget-merge', {});
  update({ ...NO_STACK, notices: state.stack ? [] : state.notices });
  showPreferences();
}

let requests = 0;
let pairedInputs: string[] | undefined;

/** The stack on show stays until the new one has been read, and is autosaved before it goes. */
async function replaceStack(read: (run: Run) => Promise<Opened>): Promise<void> {
  if (!(await mayLeaveStack())) return;
  const request = ++requests;
  await suspendJob();
  if (request !== requests) return;
  await runStackJob({ kind: 'load' }, async (run) => {
    const { project, problems, about, warning, remarks = [], paired } = await read(run);
    await autosave();
    await run.proceed();
    clearStack();
    const { id = randomUUID(), projectPath = null, modified = false, pending } = about;
    const folder = dirname(project.frames[0]?.path ?? projectPath ?? '.');
    update({
      stack: { id, name: about.name ?? (basename(folder) || folder), folder, projectPath, modified },
    });
    const { existing: _existing, whiteBalance, ...exportSettings } = project.exportSettings;
    // A project without a white balance must not take on that of the stack before it.
    update({ exportOptions: { ...state.exportOptions, ...exportSettings, whiteBalance } });
    showProject(project);
    awaitKind(projectPath === null && !modified && !project.solve);
    markProblems(problems);
    reportProblems(problems);
    if (warning) notify('warning', warning);
    showRemarks(remarks);
    pairedInputs = paired;
    update({ offersRaw: paired !== undefined });
    setPendingJob(pending);
    if (pending)
      update({ interrupted: { kind: pending.kind, text: `${JOB_NAMES[pending.kind]} was cut short.` } });
    void autosave();
    await loadFrames(run);
  });
}

function freshStack(found: Pick<Opened['project'], 'frames' | 'lightFile'>, name?: string): Opened {
  const { settings, exportOptions } = preferences.value;
  const project = newProject({
    frames: found.frames,
    lightFile: found.lightFile,
    settings: { ...settings, reference: 0 },
    exportSettings: { ...exportOptions, existing: 'refuse' },
  });
  return { project, problems: [], about: { name } };
}

/** Files, folders, a light file or a project. */
export async function openPaths(paths: string[]): Promise<void> {
  if (paths.length === 0) return;
  if (!paths.some(isProjectFile)) return openInputs(paths);
  if (paths.length > 1) throw new InputError('Open a project by itself, without other files.');
  return openProjectFile(paths[0]!);
}

function openInputs(inputs: string[], preferRaw = false): Promise<void> {
  return replaceStack(async (run) => {
    const { remarks, leftOut, ...found } = await findFrames(run, { inputs, preferRaw });
    return { ...freshStack(found), remarks, paired: leftOut && !preferRaw ? inputs : undefined };
  });
}

export async function openRawFiles(): Promise<void> {
  if (state.offersRaw && pairedInputs) await openInputs(pairedInputs, true);
}

export function openSample(kind: SampleKind = 'light'): Promise<void> {
  const request = { directory: sampleFolder(kind), kind, overwrite: true };
  return replaceStack(async (run) => freshStack(await run.job('sample', request), sampleName(kind)));
}

async function openProjectFile(projectPath: string): Promise<void> {
  await replaceStack(async (run) => ({
    ...(await openProject(projectPath, run.signal)),
    about: { projectPath, name: projectName(projectPath) },
  }));
  const isEdit = (recent: Recent) => recent.projectPath === projectPath && recent.modified;
  const edit = recents.value.stacks.find(isEdit);
  if (edit && edit.id !== state.stack?.id) {
    notify('info', 'This is the project as it was saved. Your later changes are among the recent stacks.');
  }
}

/** A project with nothing unsaved is read from its own file, which the command line may have changed. */
export async function openRecent(id: string): Promise<void> {
  const about = findRecent(id);
  if (!about || id === state.stack?.id) return;
  await replaceStack(async ({ signal }) => {
    const { projectPath, modified, pending } = about;
    if (projectPath === null || modified || pending) {
      return { ...(await openProject(autosavePath(id), signal)), about };
    }
    try {
      const { project, problems } = await openProject(projectPath, signal);
      // An export does not count as an edit, so only the autosave knows of those since the last Save.
      const later = (await readProject(autosavePath(id)).catch(() => undefined))?.exports ?? [];
      const exports = new Map([...project.exports, ...later].map((record) => [record.path, record]));
      return { project: { ...project, exports: [...exports.values()] }, problems, about };
    } catch (error) {
      const copy = await openProject(autosavePath(id), signal).catch(() => Promise.reject(error));
      const warning = `${(error as Error).message}. This is the app's own copy of it.`;
      return { ...copy, about: { ...about, projectPath: null, modified: true }, warning };
    }
  });
}

export async function closeStack(): Promise<void> {
  if (!(await mayLeaveStack())) return;
  const request = ++requests;
  await suspendJob();
  await autosave();
  if (request !== requests) return;
  clearStack();
  recents.set({ openId: null });
  await engine.start('load', { frames: [] }).outcome;
}
