import { useShallow } from 'zustand/react/shallow';
import type { StackSettings } from '../../messages/bridge-commands.js';
import type { AppState, FrameState } from '../../messages/bridge-state.js';
import { AreaSettings } from '../areas/area-settings.js';
import { ChoiceField, type Choices } from '../controls/choice-field.js';
import { Field } from '../controls/field.js';
import { changeMerge } from '../picture/actions.js';
import { ResultField } from '../picture/merge-fields.js';
import { changeSettings, send, useApp } from '../state/app.js';
import { pageAt, pointOf, shownFrames } from '../state/points.js';
import { AdvancedSettings } from './advanced-settings.js';
import { AxesSettings } from './axes-settings.js';
import { KindField } from './kind-field.js';
import { LocalMotionField } from './local-motion-field.js';
import './settings.css';

export const MODELS: Choices<StackSettings['model']> = {
  translation: ['Shift only', 'Translation. For a stage that drifts.'],
  rigid: ['Shift and turn', 'Rigid. For microscopy.'],
  similarity: ['Shift, turn, zoom', 'Similarity. For focus stacks.'],
  affine: ['Shift, turn, stretch', 'Affine. For most work on a tripod.'],
  homography: ['Perspective too', 'Homography. For handheld shots.'],
};

/** A time point is chosen by its first page, whichever page was made the reference. */
function chosenReference(app: AppState): string {
  const point = pointOf(app, app.reference);
  return point ? pageAt(point).id : app.reference;
}

function candidates(app: AppState): FrameState[] {
  const reference = chosenReference(app);
  return shownFrames(app, null).filter(
    ({ id, excluded, status }) => id === reference || (!excluded && status !== 'refused'),
  );
}

function ReferenceField() {
  // Unlike the frames, these stay the same while loading, which spares a long list its redrawing.
  const ids = useApp(useShallow((app) => candidates(app).map((frame) => frame.id)));
  const names = useApp(useShallow((app) => candidates(app).map((frame) => frame.name)));
  const reference = useApp(chosenReference);
  const hint =
    reference === 'auto'
      ? 'The frame that best matches the others.'
      : 'It stays put; the others move to match it.';
  return (
    <Field label="Reference" hint={hint}>
      {(control) => (
        <select
          {...control}
          value={reference}
          onChange={(event) => send({ type: 'set-reference', id: event.target.value })}
        >
          <option value="auto">Automatic</option>
          {ids.map((id, index) => (
            <option key={id} value={id}>
              {names[index]}
            </option>
          ))}
        </select>
      )}
    </Field>
  );
}

export function SettingsPanel() {
  const merge = useApp((app) => app.merge);
  const { model, local } = useApp((app) => app.settings);
  return (
    <div className="settings">
      <div className="group spacious">
        <KindField />
        <ResultField merge={merge} onChange={changeMerge} />
      </div>
      <div className="group spacious">
        <ChoiceField
          label="Motion"
          value={model}
          choices={MODELS}
          onChange={(chosen) => changeSettings({ model: chosen })}
        />
        <LocalMotionField local={local} onChange={changeSettings} />
        <ReferenceField />
        <AxesSettings />
      </div>
      <AreaSettings />
      <AdvancedSettings />
    </div>
  );
}
