import { useState, type PointerEvent } from 'react';
import type { Area } from '../../messages/align-settings.js';
import { useApp } from '../state/app.js';
import { useView } from '../state/view.js';
import { usePlacement } from '../viewer/camera.js';
import { startDrag } from '../viewer/drag.js';
import { AreaBox } from './area-box.js';
import { dragArea, setArea, type AreaSlot, type Grip } from './edit-areas.js';
import './areas.css';

/** In CSS pixels. Anything less is a click, which changes nothing. */
const LEAST_DRAG = 4;

/** Shows the areas on the picture, and lets the pointer draw, move and resize them. */
export function AreaOverlay() {
  const { crop, ignore } = useApp((app) => app.settings);
  const tool = useView((view) => view.tool);
  const placement = usePlacement();
  const [draft, setDraft] = useState<[AreaSlot, Area] | null>(null);
  if (!placement) return null;
  const scale = placement.density / placement.zoom;

  const grab = (press: PointerEvent, slot: AreaSlot, original: Area, grip: Grip) => {
    if (press.button !== 0) return;
    let area: Area | undefined;
    startDrag(press, {
      move({ clientX, clientY }) {
        const [across, down] = [clientX - press.clientX, clientY - press.clientY];
        if (!area && Math.hypot(across, down) < LEAST_DRAG) return;
        area = dragArea(original, grip, { x: across * scale, y: down * scale }, placement.picture);
        setDraft([slot, area]);
      },
      end(completed) {
        setDraft(null);
        if (!completed || !area || area.right === area.left || area.bottom === area.top) return;
        setArea(slot, area);
        useView.setState({ tool: 'pan' });
      },
    });
  };
  const draw = (press: PointerEvent) => {
    const bounds = press.currentTarget.getBoundingClientRect();
    const x = (press.clientX - bounds.left) * scale - placement.left / placement.zoom;
    const y = (press.clientY - bounds.top) * scale - placement.top / placement.zoom;
    grab(
      press,
      tool === 'ignore' ? ignore.length : 'working-area',
      { left: x, top: y, right: x, bottom: y },
      'se',
    );
  };

  const areas = new Map<AreaSlot, Area | undefined>([['working-area', crop], ...ignore.entries()]);
  if (draft) areas.set(...draft);
  return (
    <svg className="areas" aria-hidden>
      {[...areas].map(
        ([slot, area]) =>
          area && (
            <AreaBox
              key={slot}
              slot={slot}
              area={area}
              placement={placement}
              onGrab={(press, grip) => grab(press, slot, area, grip)}
            />
          ),
      )}
      {(tool === 'ignore' || tool === 'working-area') && (
        <rect className="area-drawing" width="100%" height="100%" onPointerDown={draw} />
      )}
    </svg>
  );
}
