import type { AppState, FrameState } from '../../messages/bridge-state.js';
import { useApp } from './app.js';
import { useLayout } from './layout.js';
import { shownSeries, withCompanions } from './points.js';
import { isLoaded, takesPart } from './stack.js';
import { FRESH_VIEW, useView } from './view.js';

/** The mean of more frames is slow to draw. */
const MOST_AVERAGED = 100;

export function showFrame(id: string, selectedIds = [id]): void {
  useView.setState(({ mode, side, tool }) => {
    // These would look the same whichever frame is chosen.
    const isBlend = mode === 'mean' || (mode === 'merged' && side === 'after' && tool !== 'brush');
    return { currentId: id, selectedIds, mode: isBlend ? 'frame' : mode };
  });
}

/** The frames that follow the current one in `direction`, round the stack, without the excluded ones. */
export function framesAhead(direction: 1 | -1): FrameState[] {
  const { currentId } = useView.getState();
  const frames = shownSeries(useApp.getState(), currentId);
  const index = frames.findIndex((frame) => frame.id === currentId);
  const others = [...frames.slice(index + 1), ...frames.slice(0, Math.max(index, 0))].filter(takesPart);
  return direction === 1 ? others : others.reverse();
}

export function flipFrame(direction: 1 | -1): void {
  const [next] = framesAhead(direction);
  if (next) showFrame(next.id);
}

/**
 * When the current frame leaves the stack, the one that takes its place becomes current. A new stack starts
 * at its first frame that can be read.
 */
function keepCurrentFrame(frames: FrameState[], before: FrameState[]): void {
  const { currentId } = useView.getState();
  const index = before.findIndex((frame) => frame.id === currentId);
  const current = frames.find((frame) => frame.id === currentId);
  const justRefused = current?.status === 'refused' && before[index]?.status === 'waiting';
  if (current && !justRefused) return;
  const first = frames.find((frame) => frame.status === 'waiting' || isLoaded(frame)) ?? frames[0];
  const next = current || index < 0 ? first : frames[Math.min(index, frames.length - 1)];
  useView.setState({ currentId: next?.id ?? null, selectedIds: next ? [next.id] : [] });
}

function follow(app: AppState, before?: AppState): void {
  if (app.stack?.id !== before?.stack?.id) {
    useView.setState(FRESH_VIEW);
    useLayout.setState({ page: 'stack', inspector: 'settings', dialog: null });
  }
  if (app.frames !== before?.frames) keepCurrentFrame(app.frames, before?.frames ?? []);
  if (app.kind && before && !before.kind) followReference(app, before);
  const startsAligning = app.job?.kind === 'align' && before?.job?.kind !== 'align';
  const gainsResults = app.alignment && (!before?.alignment || app.stack?.id !== before.stack?.id);
  if (startsAligning || (gainsResults && app.job?.kind !== 'align')) {
    useView.setState(({ side }) => ({ side: side === 'before' ? 'after' : side }));
    useLayout.setState({ inspector: 'results' });
  }
  const hasAligned = before?.job?.kind === 'align' && !app.job && app.alignment?.finished;
  if (hasAligned && app.stack?.id === before.stack?.id) showChange(app);
  followPicture(app, before);
}

/** The kind may choose another reference, such as a bracket's best frame in place of its darkest. */
function followReference({ reference }: AppState, before: AppState): void {
  const isUntouched = useView.getState().currentId === before.reference;
  if (isUntouched && reference !== before.reference && reference !== 'auto') showFrame(reference);
}

/** On the reference, Before and After are the same. */
function showChange(app: AppState): void {
  const { mode, currentId, awaitsPicture, playing } = useView.getState();
  const references = withCompanions([app.alignment!.referenceId]);
  if (awaitsPicture || playing || mode !== 'frame' || !references.includes(currentId!)) return;
  const others = framesAhead(1);
  if (others.length < MOST_AVERAGED) return useView.setState({ mode: 'mean', side: 'split' });
  showFrame(others.at(-1)!.id);
  useView.setState({ mode: 'edges', side: 'split' });
}

/** A new picture is shown as soon as there is one. */
function followPicture({ merged, job }: AppState, before?: AppState): void {
  const { mode, awaitsPicture } = useView.getState();
  if (merged && (!before?.merged || (awaitsPicture && job?.kind === 'merge'))) {
    useView.setState({ mode: 'merged', side: 'after', playing: false, tool: 'pan', awaitsPicture: false });
    useLayout.setState({ inspector: 'picture' });
  }
  if (!merged && mode === 'merged') useView.setState({ mode: 'frame', tool: 'pan' });
}

/** Keeps what is shown in step with the stack that main holds. */
export function followStack(): void {
  follow(useApp.getState());
  useApp.subscribe(follow);
}
