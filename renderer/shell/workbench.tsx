import { Segmented } from '../controls/segmented.js';
import { FramesPanel } from '../frames/frames-panel.js';
import { Banners } from '../notices/banners.js';
import { ResultsPanel } from '../results/results-panel.js';
import { SettingsPanel } from '../settings/settings-panel.js';
import { useLayout } from '../state/layout.js';
import { usePreferences } from '../state/preferences.js';
import { Viewer } from '../viewer/viewer.js';

function Inspector() {
  const shown = useLayout((layout) => layout.inspector);
  return (
    <section className="inspector" aria-label="Settings and results">
      <div className="bar">
        <Segmented<typeof shown>
          label="Panel"
          value={shown}
          onChange={(inspector) => useLayout.setState({ inspector })}
          options={[
            { value: 'settings', label: 'Settings' },
            { value: 'results', label: 'Results' },
          ]}
        />
      </div>
      {shown === 'settings' ? <SettingsPanel /> : <ResultsPanel />}
    </section>
  );
}

export function Workbench() {
  const panelsOpen = usePreferences((preferences) => preferences.panelsOpen);
  return (
    <>
      <Banners />
      <div className="workspace">
        {panelsOpen && <FramesPanel />}
        <Viewer />
        {panelsOpen && <Inspector />}
      </div>
    </>
  );
}
