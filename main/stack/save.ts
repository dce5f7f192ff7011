import { join } from 'node:path';
import { PROJECT_EXTENSION } from '../../stack/project/project.js';
import { saveProject } from '../../stack/project/save.js';
import { claimProject } from '../../stack/project/claim.js';
import { log } from '../state/journal.js';
import { state, update } from '../state/store.js';
import { chooseNewFile, FILTERS } from '../window/dialogs.js';
import { autosave, changeCount } from './autosave.js';
import { startFolder, toProject } from './model.js';
import { projectName } from './open.js';

let saving: Promise<unknown> = Promise.resolve();

/** Saves take turns: each holds the file's claim, which also keeps it off a project that a runner has. */
export function saveStack(askWhere: boolean): Promise<void> {
  const saved = saving.then(() => save(askWhere));
  saving = saved.catch(() => {});
  return saved;
}

export const savesDone = () => saving;

async function save(askWhere: boolean): Promise<void> {
  const { stack } = state;
  if (!stack) return;
  const defaultPath = stack.projectPath ?? join(startFolder()!, `${stack.name}${PROJECT_EXTENSION}`);
  const projectPath =
    (!askWhere && stack.projectPath) ||
    (await chooseNewFile({ title: 'Save project', defaultPath, filters: FILTERS.projects }));
  if (!projectPath || state.stack?.id !== stack.id) return;
  const project = toProject();
  const savedChanges = changeCount();
  const claim = await claimProject(projectPath);
  await saveProject(projectPath, project).finally(() => claim.release());
  log('info', `Saved ${projectPath}.`);
  if (state.stack?.id !== stack.id) return;
  const modified = changeCount() !== savedChanges;
  update({ stack: { ...state.stack, projectPath, name: projectName(projectPath), modified } });
  await autosave();
}
