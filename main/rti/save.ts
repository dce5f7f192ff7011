import { dirname, join } from 'node:path';
import type { Lighting } from '../../messages/relight.js';
import { InputError } from '../../stack/files.js';
import { writeLights } from '../../stack/lights.js';
import { notePictures } from '../stack/export.js';
import { runStackJob } from '../stack/job.js';
import {
  findSource,
  framesInUse,
  isSample,
  sourceOf,
  startFolder,
  storedParts,
  toProject,
} from '../stack/model.js';
import { originalsOf } from '../stack/originals.js';
import { state } from '../state/store.js';
import { chooseNewFile, FILTERS, pictureFilter } from '../window/dialogs.js';

export async function saveView(lighting: Lighting, stops: number): Promise<void> {
  const { stack } = state;
  if (!stack) return;
  const defaultPath = join(
    isSample() ? startFolder()! : dirname(stack.folder),
    `${stack.name}-${lighting.rendering}.png`,
  );
  const filters = [pictureFilter('png'), pictureFilter('jpeg')];
  const path = await chooseNewFile({ title: 'Save this view', defaultPath, filters });
  if (!path || state.stack?.id !== stack.id) return;
  const frame = state.alignment && findSource(state.alignment.referenceId);
  if (!frame || state.merged?.status !== 'whole')
    throw new InputError('The surface is not finished. Merge it first.');
  await runStackJob({ kind: 'load' }, async (run) => {
    const protectedPaths = await originalsOf(run, toProject());
    await run.job('save-view', { path, frame, lighting, stops, protectedPaths }, 1);
  });
  notePictures([path]);
}

export async function saveLights(): Promise<void> {
  const frames = framesInUse();
  const [sources, lights] = [
    frames.map(sourceOf),
    frames.map(({ id, light }) => light ?? state.lights?.byId[id] ?? null),
  ];
  const defaultPath = join(startFolder() ?? '.', `${state.stack?.name}.lp`);
  const path = await chooseNewFile({ title: 'Save the lights', defaultPath, filters: FILTERS.lights });
  if (!path) return;
  if (path === storedParts().lightFile)
    throw new InputError(`${path} is an input, and is never written over. Write the lights elsewhere.`);
  await writeLights(path, sources, lights);
  notePictures([path]);
}
