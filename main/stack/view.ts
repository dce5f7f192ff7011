import type { ViewImage, ViewRequest } from '../../messages/view.js';
import { state } from '../state/store.js';
import { engine } from './job.js';
import { findSource } from './model.js';

export async function viewFrames(ids: string[], request: ViewRequest): Promise<ViewImage | null> {
  const loaded = new Set(state.frames.filter(({ status }) => status === 'loaded').map(({ id }) => id));
  if (!ids.every((id) => loaded.has(id))) return null;
  const frames = ids.map((id) => findSource(id)!);
  const outcome = await engine.start('view', { ...request, frames }).outcome;
  return outcome.status === 'done' ? outcome.value : null;
}
