import type { PointerEvent } from 'react';
import type { Area } from '../../messages/align-settings.js';
import type { Placement } from '../viewer/camera.js';
import type { AreaSlot, Grip } from './edit-areas.js';

const GRIPS: Grip[] = ['nw', 'n', 'ne', 'e', 'se', 's', 'sw', 'w'];
const GRIP_SIZE = 8;

interface AreaBoxProps {
  slot: AreaSlot;
  area: Area;
  placement: Placement;
  onGrab: (press: PointerEvent, grip: Grip) => void;
}

export function AreaBox({ slot, area, placement, onGrab }: AreaBoxProps) {
  const { left, top, zoom, density, viewport, picture } = placement;
  const onScreen = (part: Area) => ({
    x: (left + part.left * zoom) / density,
    y: (top + part.top * zoom) / density,
    width: ((part.right - part.left) * zoom) / density,
    height: ((part.bottom - part.top) * zoom) / density,
  });
  const box = onScreen(area);
  const whole = onScreen({ left: 0, top: 0, right: picture.width, bottom: picture.height });
  const outlines = [whole, box].map(({ x, y, width, height }) => `M${x} ${y}h${width}v${height}h${-width}z`);
  // Zoomed into an area, a drag inside it must pan the picture.
  const inView =
    box.x > 0 &&
    box.y > 0 &&
    box.x + box.width < viewport.width / density &&
    box.y + box.height < viewport.height / density;
  const share = (grip: Grip, low: string, high: string) =>
    grip.includes(low) ? 0 : grip.includes(high) ? 1 : 0.5;
  const working = slot === 'working-area';
  return (
    <g className={working ? 'area working' : 'area ignored'}>
      {working && <path className="area-outside" d={outlines.join('')} />}
      <rect className="area-line" {...box} />
      <rect
        className="area-body"
        {...box}
        pointerEvents={inView ? 'all' : 'stroke'}
        onPointerDown={(press) => onGrab(press, 'all')}
      />
      <text x={box.x + 7} y={box.y + 16}>
        {working ? 'Working area' : slot + 1}
      </text>
      {GRIPS.map((grip) => (
        <rect
          key={grip}
          className="area-grip"
          cursor={`${grip}-resize`}
          x={box.x + box.width * share(grip, 'w', 'e') - GRIP_SIZE / 2}
          y={box.y + box.height * share(grip, 'n', 's') - GRIP_SIZE / 2}
          width={GRIP_SIZE}
          height={GRIP_SIZE}
          onPointerDown={(press) => onGrab(press, grip)}
        />
      ))}
    </g>
  );
}
