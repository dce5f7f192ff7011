import { ChevronRight } from 'lucide-react';
import { useState } from 'react';
import { stackSettingsSchema } from '../../messages/bridge-commands.js';
import { Button } from '../controls/button.js';
import { NumberField } from '../controls/number-field.js';
import { changeSettings, useApp } from '../state/app.js';
import { usePreferences } from '../state/preferences.js';

const FIELDS = [
  { name: 'levels', label: 'Levels', hint: 'Sizes worked through, from coarse to fine.' },
  { name: 'maxIterations', label: 'Iterations', hint: 'The most steps taken at each level.' },
  { name: 'convergenceThreshold', label: 'Threshold', hint: 'A level ends when steps are fewer pixels.' },
] as const;

export function AdvancedSettings() {
  const settings = useApp((app) => app.settings);
  const open = usePreferences((preferences) => preferences.advancedOpen);
  // Counted only to drop what was typed and refused.
  const [resets, setResets] = useState(0);
  const reset = () => {
    const defaults = stackSettingsSchema.parse({});
    changeSettings(Object.fromEntries(FIELDS.map(({ name }) => [name, defaults[name]])));
    setResets(resets + 1);
  };
  return (
    <details
      open={open}
      onToggle={(event) => usePreferences.setState({ advancedOpen: event.currentTarget.open })}
    >
      <summary className="row">
        <ChevronRight />
        Advanced
      </summary>
      <div className="group spacious">
        {FIELDS.map(({ name, label, hint }) => (
          <NumberField<number | undefined>
            key={`${name} ${resets}`}
            label={label}
            hint={hint}
            placeholder={name === 'levels' ? 'Automatic' : undefined}
            schema={stackSettingsSchema.shape[name]}
            value={settings[name]}
            onChange={(value) => changeSettings({ [name]: value })}
          />
        ))}
        <Button onClick={reset}>Restore the defaults</Button>
      </div>
    </details>
  );
}
