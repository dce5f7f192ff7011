import { Anchor, Eye, EyeOff, FolderSearch, ListX, Move, Plus } from 'lucide-react';
import { IconButton } from '../controls/button.js';
import { countOf } from '../controls/wording.js';
import { canPlace, toggleNudging } from '../rescue/actions.js';
import { send, useApp } from '../state/app.js';
import { pointOf, useShownFrames, withCompanions } from '../state/points.js';
import { takesPart } from '../state/stack.js';
import { useView } from '../state/view.js';
import { FrameList } from './frame-list.js';
import { LayerBar } from './layer-bar.js';
import './frames.css';

const NOUNS = { time: 'time point', slice: 'slice' };

function SelectionActions({ busy }: { busy: boolean }) {
  const frames = useApp((app) => app.frames);
  const selectedIds = new Set(useView((view) => view.selectedIds));
  const selected = frames.filter((frame) => selectedIds.has(frame.id));
  const ids = selected.map((frame) => frame.id);
  const only = selected.length === 1 ? selected[0] : undefined;
  const none = selected.length === 0;
  const excluded = !none && selected.every((frame) => frame.excluded);
  const movable = useApp((app) => canPlace(app, only?.id ?? null));
  const nudging = useView((view) => view.tool === 'nudge');
  return (
    <div className="bar frame-actions">
      <IconButton
        icon={Anchor}
        label="Use as reference"
        disabled={!only || !takesPart(only)}
        onClick={() => send({ type: 'set-reference', id: ids[0]! })}
      />
      <IconButton
        icon={Move}
        label="Place by hand"
        shortcut="N"
        aria-pressed={nudging}
        disabled={!movable && !nudging}
        onClick={toggleNudging}
      />
      <IconButton
        icon={excluded ? Eye : EyeOff}
        label={excluded ? 'Include again' : 'Exclude'}
        disabled={none}
        onClick={() => send({ type: 'exclude-frames', ids: withCompanions(ids), excluded: !excluded })}
      />
      <IconButton
        icon={FolderSearch}
        label="Show the original file"
        disabled={!only}
        onClick={() => send({ type: 'show-frame', id: ids[0]! })}
      />
      <IconButton
        icon={ListX}
        label="Remove from the stack"
        disabled={none || busy}
        onClick={() => send({ type: 'remove-frames', ids: withCompanions(ids) })}
      />
    </div>
  );
}

export function FramesPanel() {
  const shown = useShownFrames();
  const count = shown.length;
  const along = useApp((app) => pointOf(app, shown[0]?.id)?.along);
  const busy = useApp((app) => app.job !== null);
  return (
    <section className="frames-panel" aria-label="Stack">
      <div className="bar">
        <h2 className="grow">{countOf(count, along ? NOUNS[along] : 'frame')}</h2>
        <IconButton
          icon={Plus}
          label="Add frames"
          disabled={busy}
          onClick={() => send({ type: 'add-frames' })}
        />
      </div>
      <LayerBar />
      {count > 0 ? <FrameList /> : <span className="grow" />}
      <SelectionActions busy={busy} />
    </section>
  );
}
