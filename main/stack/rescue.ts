// Placing frames by hand.
import { type ManualPose, UNMOVED } from '../../messages/alignment.js';
import type { FrameState } from '../../messages/bridge-state.js';
import { InputError } from '../../stack/files.js';
import { nudged } from '../../stack/manual-poses.js';
import { notify } from '../state/journal.js';
import { state } from '../state/store.js';
import { stackChanged } from './autosave.js';
import { endPreview, runStackJob } from './job.js';
import { readyFrames } from './load.js';
import { contentOfFrame, framesInUse, setFrames, showManualPoses, sourceOf, toProject } from './model.js';
import { holdPicture } from './picture/preview.js';

/** A frame is refined against so many of those that are in place. */
const MOST_ANCHORS = 6;

/** What is known of the first of these frames, which move together. */
function movable(ids: string[]) {
  const { alignment, frames } = state;
  const frame = frames.find(({ id }) => id === ids[0]);
  const result = frame && alignment?.results[frame.id];
  const size = frames.find(({ id }) => id === alignment?.referenceId)?.info;
  if (!alignment || !result || !size) throw new InputError('Align the stack first.');
  if (ids.includes(alignment.referenceId))
    throw new InputError('The reference stays put; the others move to it.');
  return { frame, matrix: result.matrix, size, anchor: contentOfFrame(alignment.referenceId) };
}

function place(ids: string[], manual?: ManualPose): void {
  setFrames(state.frames.map((frame) => (ids.includes(frame.id) ? { ...frame, manual } : frame)));
  showManualPoses();
  stackChanged();
}

export const resetFrames = (ids: string[]) => place(ids);

export function leaveUnmoved(ids: string[]): void {
  if (!state.alignment) throw new InputError('Align the stack first.');
  place(ids, { ...UNMOVED, error: null, how: 'unmoved' });
}

export function nudgeFrames(ids: string[], move: { x: number; y: number; degrees: number }): void {
  const { matrix, size, anchor } = movable(ids);
  place(ids, { matrix: nudged(matrix, move, size), status: 'aligned', error: null, how: 'nudged', anchor });
  holdPicture();
}

/** The reference first, then the nearest in the stack. Of a hyperstack, only pages that show the same thing. */
function anchorsFor(frame: FrameState, ids: string[]): FrameState[] {
  const { results, referenceId } = state.alignment!;
  const frames = framesInUse();
  const layerOf = (page: FrameState) => `${page.place?.series} ${page.place?.channel}`;
  const home = frames.indexOf(frame);
  const gaps = new Map(
    frames.map((other, index) => {
      const slices = Math.abs((other.place?.slice ?? 0) - (frame.place?.slice ?? 0));
      return [
        other,
        other.id === referenceId && slices === 0 ? 0 : slices * frames.length + Math.abs(index - home),
      ];
    }),
  );
  return frames
    .filter(
      (other) =>
        !ids.includes(other.id) &&
        layerOf(other) === layerOf(frame) &&
        results[other.id]?.status === 'aligned',
    )
    .sort((a, b) => gaps.get(a)! - gaps.get(b)!)
    .slice(0, MOST_ANCHORS);
}

export async function refineFrames(ids: string[]): Promise<void> {
  await endPreview();
  await readyFrames();
  const { frame, size, anchor } = movable(ids);
  const anchors = anchorsFor(frame, ids);
  if (anchors.length === 0)
    throw new InputError('No other frame is aligned yet, to refine this one against.');
  const frames = [frame, ...anchors].map((each) => ({
    ...sourceOf(each),
    matrix: state.alignment!.results[each.id]!.matrix,
  }));
  const request = { frames, size, settings: toProject().settings };
  const result = await runStackJob({ kind: 'load' }, (run) => run.job('refine', request, 1));
  if (result.status !== 'failed') place(ids, { ...result, how: 'refined', anchor });
  else notify('warning', `${frame.name} matches nothing near this place, and stays where it is.`);
}
