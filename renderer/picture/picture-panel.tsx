import { Paintbrush, TriangleAlert } from 'lucide-react';
import { useEffect } from 'react';
import type { PictureOptions } from '../../messages/bridge-commands.js';
import { type MergeSettings } from '../../messages/merge.js';
import { declarationOf, heeds, needsLights, takesLook } from '../../messages/merge-kinds.js';
import { Button } from '../controls/button.js';
import { Checkbox } from '../controls/checkbox.js';
import { Field } from '../controls/field.js';
import { countOf } from '../controls/wording.js';
import { SurfacePanels } from '../rti/panels.js';
import { send, useApp } from '../state/app.js';
import { usePreferences } from '../state/preferences.js';
import { hasRawFrames } from '../state/stack.js';
import { useView } from '../state/view.js';
import { BRUSH_SIZES, changeLook, changeMerge, moveLook, showGhosts, toggleBrush } from './actions.js';
import { LookFields } from './look-fields.js';
import { MergeFields, ResultField } from './merge-fields.js';
import './picture.css';

function Warnings() {
  const warnings = useApp((app) => app.merged?.warnings);
  return warnings?.map((text) => (
    <p key={text} className="picture-warning hint warning" role="alert">
      <TriangleAlert />
      {text}
    </p>
  ));
}

function GhostView() {
  const showsGhosts = useView((view) => view.showsGhosts);
  return <Checkbox label="Show where ghosts were removed" checked={showsGhosts} onChange={showGhosts} />;
}

function LiveLook({ merge }: { merge: MergeSettings }) {
  // The panel can be hidden while a slider is held.
  useEffect(() => () => moveLook(null), []);
  return (
    <div className="group">
      <LookFields look={merge} onMove={moveLook} onChange={changeLook} />
    </div>
  );
}

function Retouching() {
  const hasPicture = useApp((app) => app.merged !== null);
  const count = useApp((app) => app.frames.reduce((sum, { strokes = [] }) => sum + strokes.length, 0));
  const painting = useView((view) => view.tool === 'brush');
  const brushSize = usePreferences((preferences) => preferences.brushSize);
  return (
    <section className="group" aria-label="Retouch">
      <h2>Retouch</h2>
      <p className="hint">Choose a frame, and paint where the picture should come from it.</p>
      <div className="row">
        <Button icon={Paintbrush} aria-pressed={painting} disabled={!hasPicture} onClick={toggleBrush}>
          Brush
        </Button>
        <span className="hint grow" data-testid="stroke-count">
          {countOf(count, 'stroke')}
        </span>
        <Button disabled={count === 0} onClick={() => send({ type: 'clear-strokes' })}>
          Clear
        </Button>
      </div>
      {painting && (
        <Field label="Brush size" hint="On screen: zoom in for finer strokes.">
          {(control) => (
            <input
              {...control}
              {...BRUSH_SIZES}
              type="range"
              value={brushSize}
              onChange={(event) => usePreferences.setState({ brushSize: event.target.valueAsNumber })}
            />
          )}
        </Field>
      )}
    </section>
  );
}

function SavingOptions({ merge: { kind } }: { merge: MergeSettings }) {
  const preferences = usePreferences();
  const { nature, toneMapped } = declarationOf(kind).products.picture;
  const option = (name: keyof PictureOptions | 'deepLook', label: string) => (
    <Checkbox
      label={label}
      checked={preferences[name]}
      onChange={(checked) => usePreferences.setState({ [name]: checked })}
    />
  );
  return (
    <section className="group" aria-label="When saving">
      <h2>When saving</h2>
      {option('cropped', 'Crop to what every frame covers')}
      {nature === 'photograph' && option('deep', '16 bits, as TIFF or PNG')}
      {toneMapped && option('deepLook', '16 bits with the look, as TIFF or PNG')}
      {heeds(kind, 'gainMap') && option('gainMap', 'Add a gain map to a JPEG, for HDR screens')}
      {heeds(kind, 'depthMap') && option('depthMap', 'Also save the depth map')}
      {heeds(kind, 'albedo') && option('surfaceMaps', 'Also save albedo and height')}
    </section>
  );
}

export function PicturePanel({ merge }: { merge: MergeSettings }) {
  const isRaw = useApp(hasRawFrames);
  return (
    <div className="settings">
      <div className="group spacious">
        <ResultField merge={merge} onChange={changeMerge} />
        <MergeFields
          key={merge.kind}
          merge={merge}
          mayBeRaw={isRaw}
          ghostView={<GhostView />}
          onChange={changeMerge}
        />
        <Warnings />
      </div>
      {takesLook(merge.kind) && <LiveLook merge={merge} />}
      {needsLights(merge.kind) ? <SurfacePanels /> : <Retouching />}
      <SavingOptions merge={merge} />
    </div>
  );
}
