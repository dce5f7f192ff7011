import type { AppState } from '../../messages/bridge-state.js';
import { send, useApp } from '../state/app.js';
import { withCompanions } from '../state/points.js';
import { takesPart } from '../state/stack.js';
import { useView } from '../state/view.js';

export interface Move {
  x?: number;
  y?: number;
  degrees?: number;
  continues?: boolean;
}

/** In pixels and degrees. Shift makes a step ten times as large, and Alt a tenth. */
const KEY_STEPS: Record<string, Move> = {
  ArrowLeft: { x: -1 },
  ArrowRight: { x: 1 },
  ArrowUp: { y: -1 },
  ArrowDown: { y: 1 },
  Comma: { degrees: -0.1 },
  Period: { degrees: 0.1 },
};

export function canPlace({ alignment, frames, job }: AppState, id: string | null): boolean {
  const frame = frames.find((each) => each.id === id);
  if (!frame || !takesPart(frame) || !alignment?.results[frame.id] || job?.kind === 'align') return false;
  return !withCompanions([frame.id]).includes(alignment.referenceId);
}

/** The current frame, and then the pages that move with it. */
export function currentIds(): string[] {
  const id = useView.getState().currentId!;
  return [...new Set([id, ...withCompanions([id])])];
}

export const placeCurrent = (type: 'leave-unmoved' | 'refine-frames' | 'reset-frames') =>
  send({ type, ids: currentIds() });

export const nudge = (move: Move) => send({ type: 'nudge-frames', ids: currentIds(), ...move });

export function toggleNudging(): void {
  const { tool, currentId } = useView.getState();
  if (tool === 'nudge') useView.setState({ tool: 'pan' });
  else if (canPlace(useApp.getState(), currentId))
    useView.setState({ tool: 'nudge', mode: 'edges', side: 'after', playing: false });
}

/** What a key does to the frame that is being nudged, if there is one. */
export function nudgeFor({ code, shiftKey, altKey, repeat }: KeyboardEvent): (() => void) | undefined {
  const { tool, currentId } = useView.getState();
  const step = KEY_STEPS[code];
  if (!step || tool !== 'nudge' || !canPlace(useApp.getState(), currentId)) return undefined;
  const { x = 0, y = 0, degrees = 0 } = step;
  const size = shiftKey ? 10 : altKey ? 0.1 : 1;
  return () => nudge({ x: size * x, y: size * y, degrees: size * degrees, continues: repeat });
}
