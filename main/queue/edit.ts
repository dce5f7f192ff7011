import { shell } from 'electron';
import { randomUUID } from 'node:crypto';
import { basename } from 'node:path';
import type { QueueRecipe } from '../../messages/bridge-commands.js';
import { nextRecipe } from '../../messages/next-recipe.js';
import { InputError } from '../../stack/files.js';
import { findStacks } from '../../stack/batch/find-stacks.js';
import { readProject } from '../../stack/project/read.js';
import { isProjectFile, openPaths } from '../stack/open.js';
import { state } from '../state/store.js';
import { forAnyStack } from '../storage/preferences.js';
import { chooseFolder, confirm } from '../window/dialogs.js';
import { changeItem, findItem, queueFile, type QueueItem, setQueue, WAITING } from './queue-file.js';
import { startQueue } from './runner.js';

const isFinished = ({ status }: QueueItem) => status === 'done' || status === 'flagged';

const forAnyFolder = (recipe: QueueRecipe) => ({ ...recipe, settings: forAnyStack(recipe.settings) });

/** A stack that has had its turn waits again, since its files are no longer what is asked for. */
export function setRecipe(id: string | undefined, chosen: QueueRecipe): void {
  const recipe = { merge: undefined, suitsKind: undefined, ...forAnyFolder(chosen) };
  if (id === undefined) return setQueue({ recipe });
  const item = findItem(id);
  if (item?.status === 'running')
    throw new InputError(`${item.name} is being aligned. Stop the queue first.`);
  changeItem(id, { ...recipe, ...WAITING });
}

/** A project that makes a picture makes that one. One that cannot be read fails when its turn comes. */
async function ownMerge(path: string) {
  const merge = isProjectFile(path) && (await readProject(path).catch(() => undefined))?.merge;
  return merge && { merge };
}

export async function addToQueue(paths: string[]): Promise<void> {
  const folders = await findStacks(paths);
  const adding = new Map(
    await Promise.all(folders.map(async (path) => [path, await ownMerge(path)] as const)),
  );
  const kept = queueFile.value.items.filter((item) => !(isFinished(item) && adding.has(item.folder)));
  const queued = new Set(kept.map(({ folder }) => folder));
  const added = folders
    .filter((folder) => !queued.has(folder))
    .map((folder): QueueItem => {
      return {
        id: randomUUID(),
        name: basename(folder),
        folder,
        status: 'waiting',
        ...forAnyFolder(nextRecipe(state)),
        ...adding.get(folder),
      };
    });
  setQueue({ items: [...kept, ...added] });
}

export function moveInQueue(id: string, to: number): void {
  const item = findItem(id);
  if (item) setQueue({ items: queueFile.value.items.filter((each) => each !== item).toSpliced(to, 0, item) });
}

export function removeFromQueue(id: string): void {
  const item = findItem(id);
  if (item?.status === 'running')
    throw new InputError(`${item.name} is being aligned. Stop the queue first.`);
  setQueue({ items: queueFile.value.items.filter((each) => each !== item) });
}

export function clearFinished(): void {
  setQueue({ items: queueFile.value.items.filter((item) => !isFinished(item)) });
}

export async function retryInQueue(id: string): Promise<void> {
  const item = findItem(id);
  if (!item || item.status === 'running') return;
  if (item.cause === 'outputs-exist') {
    if (!(await confirm(`Replace the earlier files of ${item.name}?`, item.message ?? '', 'Replace'))) return;
    changeItem(id, { overwrite: true });
  }
  changeItem(id, WAITING);
  await startQueue();
}

export async function chooseQueueOutput(): Promise<void> {
  const output = await chooseFolder('Choose a folder for all aligned stacks', state.queueOutput ?? undefined);
  if (output) setQueue({ output });
}

export async function openQueued(id: string): Promise<void> {
  const item = findItem(id);
  if (item) await openPaths([item.project ?? item.folder]);
}

export function showQueued(id: string): void {
  const item = findItem(id);
  if (item) shell.showItemInFolder(item.project ?? item.folder);
}
