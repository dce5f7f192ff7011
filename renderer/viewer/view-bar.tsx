import { Crop, Maximize2, Paintbrush, SquareSlash } from 'lucide-react';
import { toggleTool } from '../areas/edit-areas.js';
import { IconButton } from '../controls/button.js';
import { Segmented } from '../controls/segmented.js';
import { showMerged, toggleBrush } from '../picture/actions.js';
import { makesSurface } from '../rti/directions.js';
import { SphereTool } from '../rti/panels.js';
import { useApp } from '../state/app.js';
import { togglePreference, usePreferences } from '../state/preferences.js';
import { useView, type View } from '../state/view.js';

export function showMode(mode: View['mode']): void {
  if (mode === 'merged') return showMerged();
  useView.setState(({ playing, tool }) => ({
    mode,
    playing: playing && mode !== 'mean',
    tool: tool === 'brush' ? 'pan' : tool,
  }));
}

/** Goes to `wanted`, or back from it to the aligned picture. */
export function toggleSide(wanted: View['side']): void {
  if (useApp.getState().alignment)
    useView.setState(({ side }) => ({ side: side === wanted ? 'after' : wanted }));
}

function AreaTools() {
  const tool = useView((view) => view.tool);
  return (
    <>
      <IconButton
        icon={Crop}
        label="Draw the working area"
        shortcut="W"
        aria-pressed={tool === 'working-area'}
        onClick={() => toggleTool('working-area')}
      />
      <IconButton
        icon={SquareSlash}
        label="Draw an area to ignore"
        shortcut="I"
        aria-pressed={tool === 'ignore'}
        onClick={() => toggleTool('ignore')}
      />
      <SphereTool />
    </>
  );
}

/** What to look at, and the tools that draw on it. */
export function ViewBar() {
  const mode = useView((view) => view.mode);
  const side = useView((view) => view.side);
  const tool = useView((view) => view.tool);
  const hasAlignment = useApp((app) => app.alignment !== null);
  const merges = useApp((app) => app.merge !== null);
  const hasPicture = useApp(
    ({ merged, alignment }) =>
      merged !== null || (alignment !== null && alignment.finished && !alignment.outdated),
  );
  const isSurface = useApp(makesSurface);
  const isMerged = mode === 'merged';
  const merged = {
    value: 'merged' as const,
    label: isSurface ? 'Relight' : 'Merged',
    title: 'The finished picture (G)',
    disabled: !hasPicture,
  };
  const panelsOpen = usePreferences((preferences) => preferences.panelsOpen);
  return (
    <div className="bar view-bar">
      <Segmented
        label="View"
        value={mode}
        onChange={showMode}
        options={[
          { value: 'frame', label: 'Frame', title: 'One frame at a time (V)' },
          { value: 'mean', label: 'Mean', title: 'All frames averaged: sharp when they are aligned (M)' },
          { value: 'edges', label: 'Edges', title: 'This frame’s edges over those of the reference (E)' },
          ...(merges ? [merged] : []),
        ]}
      />
      <Segmented<View['side']>
        label="Alignment"
        value={hasAlignment ? side : 'before'}
        onChange={(chosen) => useView.setState({ side: chosen })}
        options={[
          { value: 'before', label: 'Before', title: isMerged ? 'This frame (B)' : 'As photographed (B)' },
          {
            value: 'split',
            label: 'Split',
            title: 'Before and after, side by side (S)',
            disabled: !hasAlignment,
          },
          {
            value: 'after',
            label: 'After',
            title: isMerged ? 'As merged (B)' : 'As aligned (B)',
            disabled: !hasAlignment,
          },
        ]}
      />
      <span className="grow" />
      {isMerged ? (
        !isSurface && (
          <IconButton
            icon={Paintbrush}
            label="Paint from this frame"
            shortcut="P"
            aria-pressed={tool === 'brush'}
            onClick={toggleBrush}
          />
        )
      ) : (
        <AreaTools />
      )}
      <span className="divider" />
      <IconButton
        icon={Maximize2}
        label="Hide the side panels"
        shortcut="H"
        aria-pressed={!panelsOpen}
        onClick={() => togglePreference('panelsOpen')}
      />
    </div>
  );
}
