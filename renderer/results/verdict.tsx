import { CircleCheck, CircleDashed, TriangleAlert } from 'lucide-react';
import { Button } from '../controls/button.js';
import { countOf, fixed } from '../controls/wording.js';
import { describeFlag } from '../frames/frame-status.js';
import { send, useApp } from '../state/app.js';
import { withCompanions } from '../state/points.js';
import { showFrame } from '../state/selection.js';
import type { ResultRow } from './use-result-rows.js';

interface FlagsProps {
  flagged: ResultRow[];
  rows: ResultRow[];
}

const idsOf = (rows: ResultRow[]) => withCompanions(rows.map((row) => row.frame.id));

/** A stack too faint to align, such as the slices of a microscope, is often in place already. */
function LeaveUnmoved({ flagged, rows }: FlagsProps) {
  const failed = flagged.filter(({ flag }) => flag?.status === 'failed');
  const isMost = 2 * flagged.length > rows.length;
  if (!isMost && failed.length < 2) return null;
  return (
    <Button
      title="Take them as they were photographed, into merged pictures too"
      onClick={() => send({ type: 'leave-unmoved', ids: idsOf(isMost ? rows : failed) })}
    >
      {isMost ? 'Leave all frames unmoved' : `Leave the ${failed.length} failed unmoved`}
    </Button>
  );
}

function Flags({ flagged, rows }: FlagsProps) {
  const exclude = () => send({ type: 'exclude-frames', ids: idsOf(flagged), excluded: true });
  return (
    <div className="verdict">
      <div className="row">
        <TriangleAlert className="warning" />
        <h2 className="grow">
          {flagged.length} of {rows.length} flagged
        </h2>
        <Button onClick={exclude}>Exclude flagged</Button>
      </div>
      <ul className="flags" aria-label="Flagged frames">
        {flagged.map(({ frame, flag }) => (
          <li key={frame.id}>
            <button type="button" onClick={() => showFrame(frame.id)}>
              {frame.name} <span className="hint">{flag && describeFlag(flag)}</span>
            </button>
          </li>
        ))}
      </ul>
      <LeaveUnmoved flagged={flagged} rows={rows} />
    </div>
  );
}

/** How far the results can be trusted. */
export function Verdict({ rows }: { rows: ResultRow[] }) {
  const solving = useApp((app) => app.job?.kind === 'align');
  const finished = useApp((app) => app.alignment?.finished);
  const outdated = useApp((app) => app.alignment?.outdated);
  const flagged = rows.filter((row) => row.flag);
  if (flagged.length > 0 && !solving) return <Flags flagged={flagged} rows={rows} />;

  const errors = rows.flatMap((row) => row.error ?? []);
  const worst = errors.reduce((largest, error) => Math.max(largest, error), 0.01);
  const byHand = rows.filter(({ frame, error }) => frame.manual && error === null).length;
  const wording = (): [string, string] => {
    if (solving) return ['Aligning', 'The picture follows the estimate.'];
    if (outdated) return ['Frames or settings have changed', 'Align again to take them in.'];
    if (!finished) return ['Best estimate so far', 'Align again to finish.'];
    return [
      `${countOf(rows.length, 'frame')} aligned${byHand > 0 ? `, ${byHand} by hand` : ''}`,
      errors.length > 0
        ? `Estimated error at most ${fixed(worst, 2)} px.`
        : 'There is no estimate of the error.',
    ];
  };
  const [heading, detail] = wording();
  return (
    <div className="verdict">
      <div className="row">
        {finished && !outdated && !solving ? <CircleCheck className="good" /> : <CircleDashed />}
        <h2>{heading}</h2>
      </div>
      <p className="hint">{detail}</p>
    </div>
  );
}
