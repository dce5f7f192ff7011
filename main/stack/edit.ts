import { basename } from 'node:path';
import type { StackSettings } from '../../messages/bridge-commands.js';
import { frameKey } from '../../messages/frames.js';
import type { StackKind } from '../../messages/stack-kind.js';
import { notify } from '../state/journal.js';
import { state, update } from '../state/store.js';
import { forAnyStack, preferences } from '../storage/preferences.js';
import { chooseFile, FILTERS } from '../window/dialogs.js';
import { stackChanged } from './autosave.js';
import { findFrames, showRemarks } from './find.js';
import { afterLoading, endPreview, requireIdle, runStackJob } from './job.js';
import { applyKind, rememberMotion } from './kind.js';
import { loadFrames, readyFrames } from './load.js';
import { acceptFile, changeProject, newFrame, setFrames, sourceOf, storedParts } from './model.js';
import { closeStack, openPaths } from './open.js';

export async function addFrames(inputs: string[]): Promise<void> {
  if (inputs.length === 0) return;
  await afterLoading();
  if (!state.stack) return openPaths(inputs);
  await runStackJob({ kind: 'load' }, async (run) => {
    // Of pairs, a RAW stack takes the RAW files, or it would get each shot a second time.
    const preferRaw = state.frames.some(({ isRaw }) => isRaw);
    const found = await findFrames(run, { inputs, preferRaw });
    showRemarks(found.remarks);
    const present = new Set(state.frames.map((frame) => frameKey(sourceOf(frame))));
    const fresh = found.frames.filter((source) => !present.has(frameKey(source)));
    if (fresh.length === 0) return notify('info', 'Those frames are in the stack already.');
    // A file that was removed and is added again is taken as it is now.
    const fingerprints = new Map(storedParts().fingerprints);
    for (const { path } of fresh) fingerprints.delete(path);
    changeProject({ fingerprints });
    setFrames([...state.frames, ...fresh.map((source) => newFrame(source))]);
    await loadFrames(run).finally(stackChanged);
  });
}

export async function removeFrames(ids: string[]): Promise<void> {
  requireIdle();
  const removed = new Set(ids);
  const frames = state.frames.filter(({ id }) => !removed.has(id));
  if (frames.length === 0) return closeStack();
  setFrames(frames);
  stackChanged();
}

export function excludeFrames(ids: string[], excluded: boolean): void {
  const chosen = new Set(ids);
  setFrames(state.frames.map((frame) => (chosen.has(frame.id) ? { ...frame, excluded } : frame)));
  stackChanged();
}

/** An excluded frame that is made the reference takes part again. */
export function setReference(id: string): void {
  if (id !== 'auto' && !state.frames.some((frame) => frame.id === id && frame.status !== 'refused')) return;
  update({ reference: id });
  excludeFrames([id], false);
}

export async function setKind(kind: StackKind): Promise<void> {
  await endPreview();
  if ((await readyFrames()).length === 0) return;
  await runStackJob({ kind: 'load' }, (run) => applyKind(run, kind));
  stackChanged();
}

export function setSettings(settings: StackSettings): void {
  const isNewMotion = settings.model !== state.settings.model;
  const { model } = isNewMotion ? settings : preferences.value.settings;
  preferences.set({ settings: { ...forAnyStack(settings), model } });
  if (isNewMotion) rememberMotion();
  update({ settings });
  stackChanged();
}

export async function chooseMask(): Promise<void> {
  const path = state.stack && (await chooseFile('Choose a mask', FILTERS.images, state.stack.folder));
  if (!path) return;
  await acceptFile(path);
  setMask(path);
}

export function setMask(path?: string): void {
  changeProject({ mask: path });
  update({ maskName: path === undefined ? null : basename(path) });
  stackChanged();
}
