import type { PointerEvent } from 'react';
import { currentPlacement } from '../viewer/camera.js';
import { startDrag } from '../viewer/drag.js';
import { nudge } from './actions.js';
import './rescue.css';

function dragFrame(press: PointerEvent): void {
  const placement = currentPlacement();
  if (press.button !== 0 || !placement) return;
  const { left, top, zoom, density, picture } = placement;
  const bounds = press.currentTarget.getBoundingClientRect();
  const fromMiddle = ({ clientX, clientY }: { clientX: number; clientY: number }) => ({
    x: ((clientX - bounds.left) * density - left) / zoom - picture.width / 2,
    y: ((clientY - bounds.top) * density - top) / zoom - picture.height / 2,
  });
  let last = fromMiddle(press);
  let continues = false;
  startDrag(press, {
    move(event) {
      const now = fromMiddle(event);
      if (now.x === last.x && now.y === last.y) return;
      const turn = Math.atan2(last.x * now.y - last.y * now.x, last.x * now.x + last.y * now.y);
      const move = press.shiftKey
        ? { degrees: (turn * 180) / Math.PI }
        : { x: now.x - last.x, y: now.y - last.y };
      nudge({ ...move, continues });
      [last, continues] = [now, true];
    },
  });
}

/** A drag moves the current frame, and with Shift turns it about the picture's middle. */
export function NudgeOverlay() {
  return <div className="nudge-overlay" role="presentation" onPointerDown={dragFrame} />;
}
