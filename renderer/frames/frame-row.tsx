import { Anchor, EyeOff, ImageOff, Move, TriangleAlert, type LucideIcon } from 'lucide-react';
import type { MouseEvent } from 'react';
import type { FrameResult } from '../../messages/alignment.js';
import type { FrameState } from '../../messages/bridge-state.js';
import { useApp } from '../state/app.js';
import { flagOf, isLoaded } from '../state/stack.js';
import { useView } from '../state/view.js';
import { describeFlag, FRAME_STATUSES, RESULT_STATUSES } from './frame-status.js';
import { Thumbnail } from './thumbnail.js';

const MANUAL_POSES = { unmoved: 'Left unmoved', nudged: 'Placed by hand', refined: 'Refined' };

function badgeOf(
  frame: FrameState,
  isReference: boolean,
  isOdd: boolean,
  flag?: FrameResult,
): [LucideIcon | null, string, string] | null {
  if (frame.status === 'waiting') return [null, FRAME_STATUSES.waiting, ''];
  if (!isLoaded(frame)) return [null, FRAME_STATUSES[frame.status], 'error'];
  if (frame.excluded) return [EyeOff, 'Excluded', ''];
  if (isOdd) return [TriangleAlert, 'Other size', 'warning'];
  if (flag) return [TriangleAlert, ...RESULT_STATUSES[flag.status]];
  if (isReference) return [Anchor, 'Reference', 'reference'];
  return frame.manual ? [Move, MANUAL_POSES[frame.manual.how], ''] : null;
}

interface FrameRowProps {
  frame: FrameState;
  index: number;
  count: number;
  isReference: boolean;
  isOdd: boolean;
  onPress: (event: MouseEvent) => void;
}

export function FrameRow({ frame, index, count, isReference, isOdd, onPress }: FrameRowProps) {
  const selected = useView((view) => view.selectedIds.includes(frame.id));
  const loading = useApp((app) => app.job?.kind === 'load');
  const flag = useApp((app) => flagOf(app, frame.id));
  const [Icon, label, tone] = badgeOf(frame, isReference, isOdd, flag) ?? [];
  return (
    // oxlint-disable-next-line jsx-a11y/interactive-supports-focus -- the list holds the focus
    <div
      id={`frame-${frame.id}`}
      className="frame-row"
      // oxlint-disable-next-line jsx-a11y/prefer-tag-over-role -- an option cannot show a picture
      role="option"
      aria-selected={selected}
      aria-posinset={index + 1}
      aria-setsize={count}
      data-excluded={frame.excluded}
      title={[frame.name, frame.problem ?? (flag && describeFlag(flag))].filter(Boolean).join('\n')}
      onMouseDown={onPress}
    >
      <span className="thumbnail">
        {isLoaded(frame) && frame.info ? (
          <Thumbnail
            loading={loading}
            frameId={frame.id}
            width={frame.info.width}
            height={frame.info.height}
          />
        ) : (
          frame.status !== 'waiting' && <ImageOff />
        )}
      </span>
      <span className="grow">
        <span className="frame-name truncate">
          <bdi>{frame.name}</bdi>
        </span>
        <span className="frame-badge hint numeric">
          <span aria-hidden>{index + 1}</span>
          {isReference && flag && <Anchor className="reference" aria-label="Reference" />}
          <span className={tone}>
            {Icon && <Icon />}
            {label}
          </span>
        </span>
      </span>
    </div>
  );
}
