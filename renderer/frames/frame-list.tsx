import { useRef, type KeyboardEvent, type MouseEvent } from 'react';
import type { AppState } from '../../messages/bridge-state.js';
import { oddFrames } from '../../messages/odd-frames.js';
import { useVisibleRows } from '../controls/use-visible-rows.js';
import { nudgeFor } from '../rescue/actions.js';
import { useApp } from '../state/app.js';
import { useShownFrames, withCompanions } from '../state/points.js';
import { showFrame } from '../state/selection.js';
import { useView } from '../state/view.js';
import { clamp } from '../viewer/camera.js';
import { FrameRow } from './frame-row.js';

const ROW_HEIGHT = 52;

function chosenReference({ reference, alignment }: AppState): string | undefined {
  return reference === 'auto' ? alignment?.referenceId : reference;
}

export function FrameList() {
  const frames = useShownFrames();
  const odd = new Set(oddFrames(frames));
  const referenceId = useApp(chosenReference);
  const references = withCompanions(referenceId === undefined ? [] : [referenceId]);
  const currentId = useView((view) => view.currentId);
  const current = frames.findIndex((frame) => frame.id === currentId);
  const list = useRef<HTMLDivElement>(null);
  const rows = useVisibleRows(list, { count: frames.length, height: ROW_HEIGHT, current });

  const select = (index: number, { shiftKey, ctrlKey, metaKey }: MouseEvent | KeyboardEvent) => {
    const id = frames[index]?.id;
    if (id === undefined) return;
    const { selectedIds } = useView.getState();
    // A range runs from the first frame that was selected.
    const anchor = frames.findIndex((frame) => frame.id === selectedIds[0]);
    if (shiftKey && anchor >= 0) {
      const range = frames
        .slice(Math.min(anchor, index), Math.max(anchor, index) + 1)
        .map((frame) => frame.id);
      showFrame(id, anchor <= index ? range : range.reverse());
    } else if (!ctrlKey && !metaKey) {
      showFrame(id);
    } else if (!selectedIds.includes(id)) {
      showFrame(id, [...selectedIds, id]);
    } else if (selectedIds.length > 1) {
      const rest = selectedIds.filter((other) => other !== id);
      showFrame(rest.at(-1)!, rest);
    }
  };
  const onKeyDown = (event: KeyboardEvent) => {
    const steps: Record<string, number> = {
      ArrowUp: -1,
      ArrowDown: 1,
      PageUp: -10,
      PageDown: 10,
      Home: -Infinity,
      End: Infinity,
    };
    const step = steps[event.key];
    if (step === undefined || nudgeFor(event.nativeEvent)) return;
    event.preventDefault();
    select(clamp(current + step, 0, frames.length - 1), event);
  };

  return (
    <div
      ref={list}
      className="frame-list"
      // oxlint-disable-next-line jsx-a11y/prefer-tag-over-role -- a select cannot show pictures
      role="listbox"
      aria-label="Frames"
      aria-multiselectable
      aria-activedescendant={current >= rows.start && current < rows.end ? `frame-${currentId}` : undefined}
      tabIndex={0}
      onKeyDown={onKeyDown}
    >
      <div style={{ paddingTop: rows.above, paddingBottom: rows.below }}>
        {frames.slice(rows.start, rows.end).map((frame, offset) => (
          <FrameRow
            key={frame.id}
            frame={frame}
            index={rows.start + offset}
            count={frames.length}
            isOdd={odd.has(frame)}
            isReference={references.includes(frame.id)}
            onPress={(event) => select(rows.start + offset, event)}
          />
        ))}
      </div>
    </div>
  );
}
