import type { PointerEvent as ReactPointerEvent } from 'react';

interface Drag {
  move: (event: PointerEvent) => void;
  /** `completed` is false when Escape or the system broke the drag off. */
  end?: (completed: boolean) => void;
}

/** Follows the pointer from this press until it is released, outside the window too. */
export function startDrag(press: ReactPointerEvent, { move, end }: Drag): void {
  press.stopPropagation();
  press.currentTarget.setPointerCapture(press.pointerId);
  const listening = new AbortController();
  const finish = (completed: boolean) => {
    listening.abort();
    end?.(completed);
  };
  addEventListener('pointermove', move, listening);
  addEventListener('pointerup', () => finish(true), listening);
  addEventListener('pointercancel', () => finish(false), listening);
  addEventListener('keydown', ({ key }) => key === 'Escape' && finish(false), listening);
}
