import type { FrameResult } from '../../messages/alignment.js';
import type { AppState, FrameState } from '../../messages/bridge-state.js';

export function isLoaded(frame: FrameState): boolean {
  return frame.status === 'loaded';
}

export function takesPart(frame: FrameState): boolean {
  return isLoaded(frame) && !frame.excluded;
}

/** The frame in whose pixels the picture and the areas are measured. */
export function referenceFrame({ frames, alignment, reference }: AppState): FrameState | undefined {
  const withId = (id?: string) => frames.find((frame) => frame.id === id && frame.info);
  return (
    withId(alignment?.referenceId) ?? withId(reference) ?? frames.find(takesPart) ?? frames.find(isLoaded)
  );
}

/** The frame's result if it is flagged. An unfinished estimate flags nothing: its statuses are provisional. */
export function flagOf({ alignment }: Pick<AppState, 'alignment'>, id: string): FrameResult | undefined {
  const result = alignment?.finished ? alignment.results[id] : undefined;
  return result?.status === 'aligned' ? undefined : result;
}

export function canAlign({ frames }: AppState): boolean {
  return frames.filter((frame) => !frame.excluded && frame.status !== 'refused').length >= 2;
}

export function canExport({ alignment, job }: AppState): boolean {
  return alignment !== null && job === null;
}
