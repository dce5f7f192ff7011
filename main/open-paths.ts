import { app } from 'electron';
import { stat } from 'node:fs/promises';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { DropTarget } from '../messages/bridge-commands.js';
import { findStacks } from '../stack/batch/find-stacks.js';
import { addToQueue } from './queue/edit.js';
import { addFrames } from './stack/edit.js';
import { isProjectFile, openPaths } from './stack/open.js';
import { sendMenuCommand } from './window/publish.js';

/** The paths on the app's command line. Linux desktops may give them as file URLs. */
export function launchPaths(): string[] {
  const [, ...args] = process.argv;
  const end = args.includes('--') ? args.indexOf('--') : args.length;
  const paths = args.filter((argument, index) => index > end || !argument.startsWith('-'));
  // Run from source, the first path is the app itself.
  return paths
    .slice(process.defaultApp || !app.isPackaged ? 1 : 0)
    .map((path) => (path.startsWith('file://') ? fileURLToPath(path) : resolve(path)));
}

async function isWholeStack(path: string): Promise<boolean> {
  return isProjectFile(path) || ((await stat(path).catch(() => undefined))?.isDirectory() ?? false);
}

/** Several folders or projects, or a folder that holds only folders, are a stack each and go to the queue. */
export async function openOrQueue(paths: string[]): Promise<void> {
  const areStacks = (await Promise.all(paths.map(isWholeStack))).every(Boolean);
  const stacks = areStacks ? await findStacks(paths) : [];
  if (stacks.length <= 1) return openPaths(stacks.length === 1 ? stacks : paths);
  await addToQueue(stacks);
  sendMenuCommand('show-queue');
}

export function openDropped(paths: string[], target: DropTarget): Promise<void> {
  if (target === 'queue') return addToQueue(paths);
  return target === 'add' && !paths.some(isProjectFile) ? addFrames(paths) : openOrQueue(paths);
}
