import { Checkbox } from '../controls/checkbox.js';
import { changeSettings, useApp } from '../state/app.js';

export function LocalMotionField() {
  const local = useApp((app) => app.settings.local);
  return (
    <div title="For parallax, lens distortion, rolling shutter, tissue and air. It takes longer.">
      <Checkbox
        label="Correct local motion"
        checked={local ?? false}
        onChange={(checked) => changeSettings({ local: checked || undefined })}
      />
    </div>
  );
}
