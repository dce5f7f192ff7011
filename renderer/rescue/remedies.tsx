import { Move, TriangleAlert } from 'lucide-react';
import type { FrameResult } from '../../messages/alignment.js';
import type { StackSettings } from '../../messages/bridge-commands.js';
import type { FrameState } from '../../messages/bridge-state.js';
import { toggleTool } from '../areas/edit-areas.js';
import { Button } from '../controls/button.js';
import { describeFlag } from '../frames/frame-status.js';
import { changeSettings, send, useApp } from '../state/app.js';
import { canPlace, currentIds, nudge, placeCurrent, toggleNudging } from './actions.js';
import './rescue.css';

type Remedy = [label: string, act: () => void];

function alignWith(changes: Partial<StackSettings>): void {
  changeSettings(changes);
  send({ type: 'align' });
}

/** A frame whose parts disagree needs more freedom or less to go by. Any other needs to be told where it belongs. */
function remediesFor({ status, cause }: FrameResult, settings: StackSettings, isMovable: boolean): Remedy[] {
  const partsDisagree = cause === 'parts-disagree' || cause === 'field-misfits';
  const remedies: (Remedy | false)[] = [
    partsDisagree &&
      settings.model !== 'homography' && ['Allow perspective', () => alignWith({ model: 'homography' })],
    partsDisagree && !settings.local && ['Correct local motion', () => alignWith({ local: true })],
    partsDisagree && ['Ignore what moves', () => toggleTool('ignore')],
    isMovable && !partsDisagree && ['Nudge it', toggleNudging],
    isMovable && status === 'failed' && ['Leave it unmoved', () => placeCurrent('leave-unmoved')],
    isMovable && status === 'doubtful' && !partsDisagree && ['Accept it here', () => nudge({})],
    ['Exclude it', () => send({ type: 'exclude-frames', ids: currentIds(), excluded: true })],
  ];
  return remedies.filter((remedy) => remedy !== false);
}

/** What is wrong with the current frame, and what can be done about it. */
export function Flag({ frame, flag }: { frame: FrameState; flag: FrameResult }) {
  const settings = useApp((app) => app.settings);
  const isMovable = useApp((app) => canPlace(app, frame.id));
  const offers = useApp((app) => !frame.excluded && app.job === null);
  return (
    <div className="caption rescue">
      <p className="flag">
        <TriangleAlert />
        {describeFlag(flag)}
      </p>
      {offers && (
        <fieldset aria-label="Remedies">
          {remediesFor(flag, settings, isMovable).map(([label, act]) => (
            <Button key={label} onClick={act}>
              {label}
            </Button>
          ))}
        </fieldset>
      )}
    </div>
  );
}

export function NudgeBar({ frame }: { frame: FrameState }) {
  return (
    <div className="caption rescue">
      <p>
        <Move />
        Drag or use the arrows to move this frame. Shift and drag, or the comma and full stop, turn it.
      </p>
      <fieldset aria-label="Place by hand">
        <Button title="Find the exact place near this one" onClick={() => placeCurrent('refine-frames')}>
          Refine from here
        </Button>
        <Button onClick={() => placeCurrent('leave-unmoved')}>Leave unmoved</Button>
        <Button
          title="Put it back where aligning put it"
          disabled={!frame.manual}
          onClick={() => placeCurrent('reset-frames')}
        >
          Reset
        </Button>
        <Button look="primary" onClick={toggleNudging}>
          Done
        </Button>
      </fieldset>
    </div>
  );
}
