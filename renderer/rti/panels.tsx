import { CircleDot, X } from 'lucide-react';
import { toggleTool } from '../areas/edit-areas.js';
import { Button, IconButton } from '../controls/button.js';
import { ChoiceField } from '../controls/choice-field.js';
import { Field } from '../controls/field.js';
import { showMerged } from '../picture/actions.js';
import { send, useApp } from '../state/app.js';
import { takesPart } from '../state/stack.js';
import { useView } from '../state/view.js';
import { type Angles, anglesOf, directionOf, LOWEST_DEGREES, makesSurface } from './directions.js';
import { Dome, lightOf } from './dome.js';
import { changeLighting, hasLamp, RENDERINGS } from './lighting.js';
import './rti.css';

function Relighting() {
  const lighting = useView((view) => view.lighting);
  const canSave = useApp(({ merged, job }) => merged?.status === 'whole' && !job);
  const angles = anglesOf(lighting.light);
  const change: typeof changeLighting = (changes) => {
    changeLighting(changes);
    showMerged();
  };
  const slider = (name: keyof Angles, label: string, min: number, max: number) => (
    <Field label={label} hint={`${angles[name]}°`}>
      {(control) => (
        <input
          {...control}
          type="range"
          min={min}
          max={max}
          value={angles[name]}
          onChange={(event) =>
            change({ light: directionOf({ ...angles, [name]: event.target.valueAsNumber }) })
          }
        />
      )}
    </Field>
  );
  return (
    <section className="group" aria-label="Relight">
      <h2>Relight</h2>
      <ChoiceField
        label="Show"
        value={lighting.rendering}
        choices={RENDERINGS}
        onChange={(rendering) => change({ rendering })}
      />
      {hasLamp(lighting) && (
        <div className="lamp-sliders">
          {slider('bearing', 'Lamp from', 0, 359)}
          {slider('elevation', 'Lamp height', LOWEST_DEGREES, 89)}
        </div>
      )}
      <Button
        disabled={!canSave}
        onClick={() => send({ type: 'save-view', lighting, stops: useView.getState().stops })}
      >
        Save this view…
      </Button>
    </section>
  );
}

export function SphereTool() {
  const drawing = useView((view) => view.tool === 'sphere');
  const isUseful = useApp((app) => app.kind?.name === 'light' || makesSurface(app));
  if (!isUseful) return null;
  return (
    <IconButton
      icon={CircleDot}
      label="Mark the shiny sphere"
      aria-pressed={drawing}
      onClick={() => toggleTool('sphere')}
    />
  );
}

function Lights() {
  const drawing = useView((view) => view.tool === 'sphere');
  const hasSphere = useApp((app) => app.merge?.sphere !== undefined);
  const origin = useApp((app) => app.lights?.origin);
  const count = useApp((app) => app.frames.filter((frame) => takesPart(frame) && lightOf(app, frame)).length);
  const given = useApp((app) => app.frames.filter((frame) => takesPart(frame) && frame.light).length);
  const sources = [count > given && `${count - given} from ${origin}`, given > 0 && `${given} set by you`];
  return (
    <section className="group" aria-label="Lights">
      <h2>Lights</h2>
      <div className="row">
        <Button icon={CircleDot} aria-pressed={drawing} onClick={() => toggleTool('sphere')}>
          Sphere
        </Button>
        {hasSphere && (
          <IconButton icon={X} label="Remove the sphere" onClick={() => send({ type: 'set-sphere' })} />
        )}
        <Button onClick={() => send({ type: 'choose-lights' })}>Light file…</Button>
      </div>
      <p className="hint" data-testid="light-count">
        {count > 0
          ? `${sources.filter(Boolean).join(', ')}. Drag a light that is wrong.`
          : 'They come from the stack’s .lp file, from a shiny sphere that you mark, or from a file that you choose.'}
      </p>
      {count > 0 && (
        <>
          <Dome />
          <div className="row">
            <Button onClick={() => send({ type: 'save-lights' })}>Save lights…</Button>
            <Button disabled={given === 0} onClick={() => send({ type: 'reset-lights' })}>
              Reset
            </Button>
          </div>
        </>
      )}
    </section>
  );
}

export function SurfacePanels() {
  const hasSurface = useApp((app) => app.merged !== null);
  return (
    <>
      {hasSurface && <Relighting />}
      <Lights />
    </>
  );
}
