import type { FrameResult } from '../../messages/alignment.js';
import type { AppState, FrameState } from '../../messages/bridge-state.js';
import { counterpart, shownFrames } from './points.js';

export function isLoaded(frame: FrameState): boolean {
  return frame.status === 'loaded';
}

export function takesPart(frame: FrameState): boolean {
  return isLoaded(frame) && !frame.excluded;
}

export function hasRawFrames({ frames }: AppState): boolean {
  return frames.some((frame) => takesPart(frame) && frame.isRaw);
}

/** The frame in whose pixels the picture and the areas are measured. */
export function referenceFrame(app: AppState, currentId: string | null = null): FrameState | undefined {
  const { frames, alignment, reference } = app;
  const withId = (id?: string) => frames.find((frame) => frame.id === id && frame.info);
  const found =
    withId(alignment?.referenceId) ?? withId(reference) ?? frames.find(takesPart) ?? frames.find(isLoaded);
  const shown = found && counterpart(app, found, currentId);
  return shown?.info ? shown : found;
}

/** The frame's result if it is flagged. An unfinished estimate flags nothing: its statuses are provisional. */
export function flagOf({ alignment }: Pick<AppState, 'alignment'>, id: string): FrameResult | undefined {
  const result = alignment?.finished ? alignment.results[id] : undefined;
  return result?.status === 'aligned' ? undefined : result;
}

export function flaggedCount(app: AppState): number {
  return shownFrames(app, null).filter((frame) => !frame.excluded && flagOf(app, frame.id)).length;
}

export function canAlign({ frames }: AppState): boolean {
  return frames.filter((frame) => !frame.excluded && frame.status !== 'refused').length >= 2;
}

export function canExport({ alignment, job }: AppState): boolean {
  return alignment !== null && job === null;
}
