import { LoaderCircle } from 'lucide-react';
import { useEffect, useRef, type MouseEvent, type PointerEvent, type WheelEvent } from 'react';
import { AreaOverlay } from '../areas/area-overlay.js';
import { MaskOverlay } from '../inspect/mask-overlay.js';
import { followPointer, losePointer, Readout } from '../inspect/readout.js';
import { useWholeColour } from '../inspect/whole-colour.js';
import { BrushOverlay } from '../picture/brush-overlay.js';
import { RtiOverlay } from '../rti/overlays.js';
import { canPlace } from '../rescue/actions.js';
import { NudgeOverlay } from '../rescue/nudge-overlay.js';
import { useApp } from '../state/app.js';
import { useView } from '../state/view.js';
import { changeZoom, panBy, zoomToFit, type Position } from './camera.js';
import { Captions } from './captions.js';
import { startDrag } from './drag.js';
import { runCanvas } from './run-canvas.js';
import { SplitHandle } from './split-handle.js';

function pointerIn(event: MouseEvent): Position {
  const { left, top } = event.currentTarget.getBoundingClientRect();
  return { x: event.clientX - left, y: event.clientY - top };
}

function startPanning(press: PointerEvent): void {
  if (press.button > 1) return;
  let { clientX, clientY } = press;
  startDrag(press, {
    move(event) {
      if (event.clientX === clientX && event.clientY === clientY) return;
      panBy(event.clientX - clientX, event.clientY - clientY);
      ({ clientX, clientY } = event);
    },
  });
}

function zoomByWheel(event: WheelEvent): void {
  // A pinch on a trackpad arrives as small turns of the wheel with Ctrl held.
  const pinching = event.ctrlKey && Math.abs(event.deltaY) < 50;
  changeZoom((zoom) => zoom * 2 ** (-event.deltaY / (pinching ? 70 : 360)), pointerIn(event));
}

function toggleCloseUp(event: MouseEvent): void {
  if (useView.getState().camera) zoomToFit();
  else changeZoom((zoom) => (zoom < 0.5 ? 1 : Math.ceil(zoom * 3)), pointerIn(event));
}

/** The picture and all that lies on it. */
export function Stage() {
  const canvas = useRef<HTMLCanvasElement>(null);
  const isMerged = useView((view) => view.mode === 'merged');
  const painting = useView((view) => view.tool === 'brush');
  useWholeColour();
  const nudgedId = useView((view) => (view.tool === 'nudge' ? view.currentId : null));
  const nudging = useApp((app) => nudgedId !== null && canPlace(app, nudgedId));
  useEffect(() => runCanvas(canvas.current!), []);
  return (
    <div className="stage">
      <div
        className="stage-surface"
        role="presentation"
        onPointerDown={startPanning}
        onPointerMove={followPointer}
        onPointerLeave={losePointer}
        onWheel={zoomByWheel}
        onDoubleClick={toggleCloseUp}
      >
        {/* oxlint-disable-next-line jsx-a11y/prefer-tag-over-role -- an img cannot be drawn on */}
        <canvas ref={canvas} role="img" aria-label="Picture" aria-busy />
        <LoaderCircle className="stage-waiting" />
        {isMerged ? painting && <BrushOverlay /> : <AreaOverlay />}
        {!isMerged && <MaskOverlay />}
        <RtiOverlay />
        {nudging && <NudgeOverlay />}
        <SplitHandle />
      </div>
      <Readout />
      <Captions />
    </div>
  );
}
