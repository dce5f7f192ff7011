import { ImageOff } from 'lucide-react';
import type { FrameState } from '../../messages/bridge-state.js';
import { needsLights } from '../../messages/merge-kinds.js';
import { Button } from '../controls/button.js';
import { countOf } from '../controls/wording.js';
import { FRAME_STATUSES, needsRelinking } from '../frames/frame-status.js';
import { PICTURE_KINDS } from '../picture/picture-kinds.js';
import { RENDERINGS } from '../rti/lighting.js';
import { canPlace } from '../rescue/actions.js';
import { Flag, NudgeBar } from '../rescue/remedies.js';
import { send, useApp } from '../state/app.js';
import { shownSeries, useShownFrames } from '../state/points.js';
import { flagOf, isLoaded, takesPart } from '../state/stack.js';
import { useView } from '../state/view.js';

function Placeholder({ frame }: { frame?: FrameState }) {
  const empty = useApp((app) => app.frames.length === 0);
  const loading = useApp((app) => app.job?.kind === 'load');
  if (loading && (!frame || frame.status === 'waiting')) return <p className="placeholder">Loading…</p>;
  return (
    <div className="placeholder">
      <ImageOff />
      {frame && <h2>{frame.name}</h2>}
      <p>
        {frame
          ? (frame.problem ?? FRAME_STATUSES[frame.status])
          : empty
            ? 'Drop photographs here to add them.'
            : 'No frame is loaded.'}
      </p>
      {frame && needsRelinking(frame) && (
        <Button onClick={() => send({ type: 'relink', id: frame.id })}>Locate this file…</Button>
      )}
    </div>
  );
}

function EdgeLegend() {
  return (
    <p className="caption legend">
      <span data-edge="frame">This frame</span>
      <span data-edge="reference">Reference</span>
      <span data-edge="both">Both</span>
    </p>
  );
}

const MERGED_STATUSES = { draft: ' (preview)', outdated: ' (out of date)', whole: '' };

function MergedCaptions({ frame }: { frame: FrameState }) {
  const side = useView((view) => view.side);
  const painting = useView((view) => view.tool === 'brush');
  const rendering = useView((view) => view.lighting.rendering);
  const name = useApp(({ merge, merged, job }) => {
    const status = job?.kind === 'merge' ? 'draft' : merged?.status;
    const label =
      merge && (needsLights(merge.kind) ? RENDERINGS[rendering][0] : PICTURE_KINDS[merge.kind].label);
    return label && status && `${label}${MERGED_STATUSES[status]}`;
  });
  return (
    <>
      <div className="captions top">
        <p className="caption truncate" data-testid="picture-name">
          {side === 'after' ? name : frame.name}
        </p>
        {side === 'split' && <p className="caption truncate">{name}</p>}
      </div>
      <div className="captions bottom">
        {painting && (
          <p className="caption">Painting from {frame.name}. Arrows choose the frame; B shows it.</p>
        )}
      </div>
    </>
  );
}

/** Says what the picture is, and what is wrong with it. */
export function Captions() {
  const currentId = useView((view) => view.currentId);
  const mode = useView((view) => view.mode);
  const tool = useView((view) => view.tool);
  const frame = useShownFrames().find(({ id }) => id === currentId);
  const flag = useApp((app) => (frame && mode !== 'mean' ? flagOf(app, frame.id) : undefined));
  const nudging = useApp((app) => tool === 'nudge' && canPlace(app, currentId));
  const meanCount = useApp((app) => shownSeries(app, currentId).filter(takesPart).length);
  if (mode === 'mean' ? meanCount === 0 : !frame || !isLoaded(frame)) return <Placeholder frame={frame} />;
  if (mode === 'merged' && frame) return <MergedCaptions frame={frame} />;
  return (
    <>
      <div className="captions top">
        <p className="caption truncate" data-testid="picture-name">
          {mode === 'mean'
            ? `Mean of ${countOf(meanCount, 'frame')}`
            : `${frame?.name}${frame?.excluded ? ' (excluded)' : ''}`}
        </p>
        {mode === 'edges' && <EdgeLegend />}
      </div>
      <div className="captions bottom">
        {tool === 'sphere' && (
          <p className="caption">Drag from the sphere’s middle to its rim. Esc cancels.</p>
        )}
        {frame && (nudging ? <NudgeBar frame={frame} /> : flag && <Flag frame={frame} flag={flag} />)}
        {(tool === 'ignore' || tool === 'working-area') && (
          <p className="caption">
            Drag over {tool === 'ignore' ? 'what to ignore' : 'what to align by'}. Esc cancels.
          </p>
        )}
      </div>
    </>
  );
}
