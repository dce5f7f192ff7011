import { ChartColumn, Keyboard, ScrollText } from 'lucide-react';
import type { Theme } from '../../messages/bridge-commands.js';
import type { FrameState } from '../../messages/bridge-state.js';
import { Button } from '../controls/button.js';
import { send, useApp } from '../state/app.js';
import { useLayout } from '../state/layout.js';
import { togglePreference, usePreferences } from '../state/preferences.js';
import { useView } from '../state/view.js';

function describe({ width, height, depth, channels, format }: NonNullable<FrameState['info']>): string {
  const bits = { uint8: '8-bit', uint16: '16-bit', float32: '32-bit float' }[depth];
  return `${width} × ${height} · ${bits} ${channels < 3 ? 'gray' : 'colour'} ${format.toUpperCase()}`;
}

function StackFacts() {
  const stack = useApp((app) => app.stack);
  const currentId = useView((view) => view.currentId);
  const info = useApp((app) => app.frames.find((frame) => frame.id === currentId)?.info);
  if (!stack) return null;
  return (
    <>
      {info && <span>{describe(info)}</span>}
      <span className="truncate" data-testid="stack-location">
        {stack.projectPath ?? stack.folder}
        {stack.projectPath !== null && stack.modified && ' (edited)'}
      </span>
    </>
  );
}

export function StatusBar() {
  const theme = useApp((app) => app.theme);
  const page = useLayout((layout) => layout.page);
  const logOpen = usePreferences((preferences) => preferences.logOpen);
  const histogramOpen = usePreferences((preferences) => preferences.histogramOpen);
  const hasViewer = useApp((app) => app.stack !== null) && page === 'stack';
  return (
    <footer className="status-bar row hint">
      <div className="row grow">{page === 'stack' && <StackFacts />}</div>
      {hasViewer && (
        <Button
          look="quiet"
          icon={ChartColumn}
          aria-pressed={histogramOpen}
          onClick={() => togglePreference('histogramOpen')}
        >
          Histogram
        </Button>
      )}
      <Button
        look="quiet"
        icon={ScrollText}
        aria-pressed={logOpen}
        onClick={() => togglePreference('logOpen')}
      >
        Log
      </Button>
      <Button look="quiet" icon={Keyboard} onClick={() => useLayout.setState({ dialog: 'shortcuts' })}>
        Shortcuts
      </Button>
      <select
        className="quiet"
        aria-label="Theme"
        value={theme}
        onChange={(event) => send({ type: 'set-theme', theme: event.target.value as Theme })}
      >
        <option value="system">System theme</option>
        <option value="light">Light theme</option>
        <option value="dark">Dark theme</option>
      </select>
    </footer>
  );
}
