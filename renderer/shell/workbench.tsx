import { Segmented } from '../controls/segmented.js';
import { FramesPanel } from '../frames/frames-panel.js';
import { Banners } from '../notices/banners.js';
import { PicturePanel } from '../picture/picture-panel.js';
import { ResultsPanel } from '../results/results-panel.js';
import { SettingsPanel } from '../settings/settings-panel.js';
import { useApp } from '../state/app.js';
import { useLayout } from '../state/layout.js';
import { usePreferences } from '../state/preferences.js';
import { Viewer } from '../viewer/viewer.js';

function Inspector() {
  const merge = useApp((app) => app.merge);
  const shown = useLayout(({ inspector }) => (inspector === 'picture' && !merge ? 'settings' : inspector));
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
            ...(merge ? [{ value: 'picture' as const, label: 'Picture' }] : []),
          ]}
        />
      </div>
      {shown === 'settings' && <SettingsPanel />}
      {shown === 'results' && <ResultsPanel />}
      {shown === 'picture' && merge && <PicturePanel merge={merge} />}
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
