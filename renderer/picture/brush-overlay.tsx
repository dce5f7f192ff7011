import { useState, type PointerEvent } from 'react';
import { send } from '../state/app.js';
import { usePreferences } from '../state/preferences.js';
import { useView } from '../state/view.js';
import { clamp, type Position, usePlacement } from '../viewer/camera.js';
import { startDrag } from '../viewer/drag.js';
import './picture.css';

/** Points lie at least this share of the brush's width apart. */
const SPACING = 0.1;
const MOST_POINTS = 10_000;

/** Shows the brush, and turns a drag into a stroke from the current frame. */
export function BrushOverlay() {
  const id = useView((view) => view.currentId);
  const size = usePreferences((preferences) => preferences.brushSize);
  const placement = usePlacement();
  const [pointer, setPointer] = useState<Position | null>(null);
  const [line, setLine] = useState<Position[]>([]);
  if (!placement || id === null) return null;
  const { left, top, zoom, density } = placement;

  const locator = ({ currentTarget }: PointerEvent) => {
    const bounds = currentTarget.getBoundingClientRect();
    return (event: { clientX: number; clientY: number }) => ({
      x: event.clientX - bounds.left,
      y: event.clientY - bounds.top,
    });
  };
  const inPicture = ({ x, y }: Position): [number, number] => [
    (x * density - left) / zoom - 0.5,
    (y * density - top) / zoom - 0.5,
  ];
  const paint = (press: PointerEvent) => {
    if (press.button !== 0) return;
    const locate = locator(press);
    let points = [locate(press)];
    setLine(points);
    startDrag(press, {
      move(event) {
        const [point, last] = [locate(event), points.at(-1)!];
        if (Math.hypot(point.x - last.x, point.y - last.y) < SPACING * size || points.length === MOST_POINTS)
          return;
        setLine((points = [...points, point]));
      },
      end(completed) {
        setLine([]);
        const radius = clamp((size * density) / zoom / 2, 0.5, 10_000);
        if (completed) send({ type: 'add-stroke', id, line: { radius, points: points.map(inPicture) } });
      },
    });
  };

  return (
    <svg
      className="brush"
      aria-hidden
      onPointerDown={paint}
      onPointerMove={(event) => setPointer(locator(event)(event))}
      onPointerLeave={() => setPointer(null)}
      onDoubleClick={(event) => event.stopPropagation()}
    >
      {line.length > 0 && (
        <path d={`M${line.map(({ x, y }) => `${x} ${y}`).join('L')}h0`} strokeWidth={size} />
      )}
      {pointer && <circle cx={pointer.x} cy={pointer.y} r={size / 2} />}
    </svg>
  );
}
