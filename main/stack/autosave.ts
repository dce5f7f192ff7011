import { makeDirectory } from '../../stack/files.js';
import { ProjectSaver } from '../../stack/project/save.js';
import { solveKey } from '../../stack/project/solve.js';
import { showError } from '../state/journal.js';
import { state, update } from '../state/store.js';
import { pendingJob, toProject } from './model.js';
import { autosaveFolder, autosavePath, putRecent, recents } from './recents.js';

const DELAY_MILLISECONDS = 1000;

let saving: { id: string; saver: ProjectSaver } | undefined;
let timer: NodeJS.Timeout | undefined;
let changes = 0;
let failed = false;

export const changeCount = () => changes;

/** Writes the open stack among the app's own files. The user's project file changes only on Save. */
export async function autosave(): Promise<void> {
  clearTimeout(timer);
  timer = undefined;
  const { stack, frames, alignment } = state;
  if (!stack) return;
  if (saving?.id !== stack.id) {
    const onError = (error: unknown) => {
      failed = true;
      showError(error);
    };
    const saver = new ProjectSaver(autosavePath(stack.id), onError, () => {
      failed = false;
      return makeDirectory(autosaveFolder());
    });
    saving = { id: stack.id, saver };
  }
  const { saver } = saving;
  saver.save(toProject());
  const summary = { frameCount: frames.length, aligned: alignment?.finished ?? false };
  const recent = { ...stack, ...summary, openedAt: Date.now(), pending: pendingJob() };
  // The list must never name a stack whose file is not there yet.
  await saver.flush();
  if (failed) return;
  putRecent(recent);
  await recents.flush();
}

/** Whether the open stack has changes that are nowhere on disk, even after another try. */
export async function hasUnkeptWork(): Promise<boolean> {
  if (!state.stack?.modified) return false;
  await autosave();
  return failed || !recents.writable;
}

export function autosaveSoon(): void {
  timer ??= setTimeout(autosave, DELAY_MILLISECONDS);
}

/** To be called after every change to the open stack. */
export function stackChanged(): void {
  const { stack, alignment } = state;
  if (!stack) return;
  changes++;
  if (!stack.modified) update({ stack: { ...stack, modified: true } });
  const project = toProject();
  const outdated = project.solve?.key !== solveKey(project);
  if (alignment && alignment.outdated !== outdated) update({ alignment: { ...alignment, outdated } });
  autosaveSoon();
}
