import type { Look } from '../../messages/look.js';
import type { MergeSettings } from '../../messages/merge.js';
import { declarationOf } from '../../messages/merge-kinds.js';
import { makesSurface } from '../rti/directions.js';
import { send, useApp } from '../state/app.js';
import { usePreferences } from '../state/preferences.js';
import { useView } from '../state/view.js';

const BRUSH_STEP = 1.25;
/** The brush's width, in CSS pixels. */
export const BRUSH_SIZES = { min: 4, max: 400 };

export function changeMerge(merge: MergeSettings | null): void {
  useApp.setState({ merge });
  send({ type: 'set-merge', merge });
}

export function savePicture(): void {
  const { cropped, depthMap, surfaceMaps, gainMap, ...preferences } = usePreferences.getState();
  const { merge } = useApp.getState();
  const deep =
    merge && declarationOf(merge.kind).products.picture.toneMapped ? preferences.deepLook : preferences.deep;
  send({ type: 'save-picture', options: { deep, cropped, depthMap, surfaceMaps, gainMap } });
}

export function makePicture(): void {
  useView.setState({ awaitsPicture: true });
  void window.stillstack.send({ type: 'merge' }).then(() => useView.setState({ awaitsPicture: false }));
}

/** Merges too, if there is an alignment and no current picture of it. */
export function showMerged(): void {
  const { merge, merged, alignment, job } = useApp.getState();
  if (merged)
    useView.setState(({ tool }) => ({
      mode: 'merged',
      playing: false,
      tool: tool === 'brush' ? tool : 'pan',
    }));
  const isAligned = alignment?.finished && !alignment.outdated;
  if (merge && isAligned && !job && (!merged || merged.status === 'outdated')) makePicture();
}

/** A change to the picture's appearance would go unseen in any other view. */
function revealPicture(): void {
  if (!useApp.getState().merged) return;
  if (useView.getState().mode !== 'merged') useView.setState({ mode: 'merged', playing: false, tool: 'pan' });
  if (useView.getState().side === 'before') useView.setState({ side: 'after' });
}

export function changeLook(look: Look): void {
  changeMerge({ ...useApp.getState().merge!, ...look });
  revealPicture();
}

export function moveLook(movingLook: Look | null): void {
  useView.setState({ movingLook });
  if (movingLook) revealPicture();
}

export function showGhosts(showsGhosts: boolean): void {
  useView.setState({ showsGhosts });
  if (showsGhosts) revealPicture();
}

export function toggleBrush(): void {
  if (!useApp.getState().merged || makesSurface(useApp.getState())) return;
  useView.setState(({ tool }) =>
    tool === 'brush' ? { tool: 'pan' } : { tool: 'brush', mode: 'merged', playing: false },
  );
}

export function resizeBrush(direction: 1 | -1): void {
  const size = Math.round(usePreferences.getState().brushSize * BRUSH_STEP ** direction);
  usePreferences.setState({ brushSize: Math.min(Math.max(size, BRUSH_SIZES.min), BRUSH_SIZES.max) });
}
