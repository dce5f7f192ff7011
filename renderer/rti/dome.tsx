import { useState, type PointerEvent } from 'react';
import { z } from 'zod';
import type { AppState, FrameState } from '../../messages/bridge-state.js';
import { type Direction, lightInReference, unit } from '../../messages/lights.js';
import { NumberField } from '../controls/number-field.js';
import { send, useApp } from '../state/app.js';
import { takesPart } from '../state/stack.js';
import { useView } from '../state/view.js';
import { startDrag } from '../viewer/drag.js';
import { type Angles, anglesOf, directionOf, lightAt } from './directions.js';
import { useMovesLight } from './lighting.js';

/** In CSS pixels. Anything less is a click, which only chooses the frame. */
const LEAST_DRAG = 4;
/** At 30 and 60 degrees above the table. */
const RINGS = [Math.sqrt(3) / 2, 0.5];
const ANGLE_SCHEMAS = {
  bearing: z.number().min(0).max(360).optional(),
  elevation: z.number().min(0).max(90).optional(),
};

/** As the reference's camera sees it. */
export function lightOf(
  { lights, alignment }: Pick<AppState, 'lights' | 'alignment'>,
  { id, light }: FrameState,
) {
  const own = light ?? lights?.byId[id];
  const matrix = alignment?.results[id]?.matrix;
  return own ? unit(matrix ? lightInReference(own, matrix) : own) : undefined;
}

/** The same as dragging, for the keyboard and for a frame that has no light. */
function LightFields({ frame, light }: { frame: FrameState; light?: Direction }) {
  const angles = light && anglesOf(light);
  const field = (name: keyof Angles, label: string, hint: string) => (
    <NumberField
      label={label}
      hint={hint}
      placeholder="None"
      schema={ANGLE_SCHEMAS[name]}
      value={angles?.[name]}
      onChange={(value) => {
        if (value === undefined) return;
        send({
          type: 'set-light',
          id: frame.id,
          light: directionOf({ bearing: 0, elevation: 45, ...angles, [name]: value }),
        });
      }}
    />
  );
  return (
    <details>
      <summary className="truncate">The light of {frame.name}</summary>
      {field('bearing', 'Bearing', 'Degrees clockwise from the top.')}
      {field('elevation', 'Elevation', 'Degrees above the table.')}
    </details>
  );
}

/** The frames' lights as the camera would see them on a dome. A wrong one can be dragged. */
export function Dome() {
  const frames = useApp((app) => app.frames).filter(takesPart);
  const known = { lights: useApp((app) => app.lights), alignment: useApp((app) => app.alignment) };
  const currentId = useView((view) => view.currentId);
  const lamp = useView((view) => view.lighting.light);
  const showsLamp = useMovesLight();
  const [dragged, setDragged] = useState<[id: string, light: Direction]>();
  const current = frames.find(({ id }) => id === currentId);

  const grab = (press: PointerEvent<SVGElement>, id: string) => {
    if (press.button !== 0) return;
    const box = press.currentTarget.ownerSVGElement!.getBoundingClientRect();
    let light: Direction | undefined;
    useView.setState({ currentId: id, selectedIds: [id] });
    startDrag(press, {
      move(event) {
        if (!light && Math.hypot(event.clientX - press.clientX, event.clientY - press.clientY) < LEAST_DRAG)
          return;
        setDragged([id, (light = lightAt(event, box))]);
      },
      end(completed) {
        setDragged(undefined);
        if (completed && light) send({ type: 'set-light', id, light });
      },
    });
  };

  return (
    <>
      <svg className="dome" viewBox="-1 -1 2 2" data-testid="dome" aria-hidden>
        <circle className="dome-ground" r={1} />
        {RINGS.map((radius) => (
          <circle key={radius} className="dome-ring" r={radius} />
        ))}
        {showsLamp && <circle className="dome-lamp" cx={lamp[0]} cy={-lamp[1]} r={0.09} />}
        {frames.map((frame) => {
          const light = dragged?.[0] === frame.id ? dragged[1] : lightOf(known, frame);
          return (
            light && (
              <circle
                key={frame.id}
                className="dome-light"
                data-current={frame === current}
                cx={light[0]}
                cy={-light[1]}
                r={0.05}
                onPointerDown={(press) => grab(press, frame.id)}
              >
                <title>{frame.name}</title>
              </circle>
            )
          );
        })}
      </svg>
      {current && <LightFields key={current.id} frame={current} light={lightOf(known, current)} />}
    </>
  );
}
