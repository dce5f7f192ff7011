import { useState, type PointerEvent } from 'react';
import { LEAST_SPHERE_RADIUS, type Sphere } from '../../messages/lights.js';
import { send, useApp } from '../state/app.js';
import { useView } from '../state/view.js';
import { usePlacement } from '../viewer/camera.js';
import { startDrag } from '../viewer/drag.js';
import { lightAt } from './directions.js';
import { changeLighting, useMovesLight } from './lighting.js';
import './rti.css';

function dragLight(press: PointerEvent): void {
  if (press.button !== 0 || press.shiftKey) return;
  const box = press.currentTarget.getBoundingClientRect();
  changeLighting({ light: lightAt(press, box) });
  startDrag(press, { move: (event) => changeLighting({ light: lightAt(event, box) }) });
}

/** Shows the sphere, and turns a drag from its middle to its rim into a new one. */
function SphereOverlay() {
  const drawing = useView((view) => view.tool === 'sphere');
  const sphere = useApp((app) => app.merge?.sphere);
  const placement = usePlacement();
  const [draft, setDraft] = useState<Sphere>();
  if (!placement || !(drawing || sphere)) return null;
  const { left, top, zoom, density, picture } = placement;

  const draw = (press: PointerEvent) => {
    if (press.button !== 0) return;
    const box = press.currentTarget.getBoundingClientRect();
    const x = ((press.clientX - box.left) * density - left) / zoom - 0.5;
    const y = ((press.clientY - box.top) * density - top) / zoom - 0.5;
    if (Math.min(x, y, picture.width - x, picture.height - y) < 0) return;
    let radius = 0;
    startDrag(press, {
      move({ clientX, clientY }) {
        radius = (Math.hypot(clientX - press.clientX, clientY - press.clientY) * density) / zoom;
        setDraft({ x, y, radius });
      },
      end(completed) {
        setDraft(undefined);
        if (!completed || radius < LEAST_SPHERE_RADIUS) return;
        useView.setState({ tool: 'pan' });
        send({ type: 'set-sphere', sphere: { x, y, radius } });
      },
    });
  };
  const shown = draft ?? sphere;
  return (
    <svg className="sphere" aria-hidden>
      {shown && (
        <circle
          cx={(left + (shown.x + 0.5) * zoom) / density}
          cy={(top + (shown.y + 0.5) * zoom) / density}
          r={(shown.radius * zoom) / density}
        />
      )}
      {drawing && <rect className="area-drawing" width="100%" height="100%" onPointerDown={draw} />}
    </svg>
  );
}

/** What lies on the picture for RTI: the sphere on the frames, and the light on the surface. */
export function RtiOverlay() {
  const isMerged = useView((view) => view.mode === 'merged');
  const movesLight = useMovesLight();
  if (!isMerged) return <SphereOverlay />;
  return movesLight && <div className="relight" role="presentation" onPointerDown={dragLight} />;
}
