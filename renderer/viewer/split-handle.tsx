import { ChevronsLeftRight } from 'lucide-react';
import type { PointerEvent } from 'react';
import { useApp } from '../state/app.js';
import { useView } from '../state/view.js';
import { clamp } from './camera.js';
import { startDrag } from './drag.js';

function dragSplit(press: PointerEvent): void {
  const { left, width } = press.currentTarget.parentElement!.getBoundingClientRect();
  startDrag(press, {
    move: ({ clientX }) => useView.setState({ split: clamp((clientX - left) / width, 0.01, 0.99) }),
  });
}

export function SplitHandle() {
  const split = useView((view) => (view.side === 'split' ? view.split : null));
  const hasAlignment = useApp((app) => app.alignment !== null);
  const isMerged = useView((view) => view.mode === 'merged');
  if (split === null || !hasAlignment) return null;
  return (
    <div className="split" style={{ left: `${100 * split}%` }} onPointerDown={dragSplit}>
      <span className="caption">{isMerged ? 'This frame' : 'Before'}</span>
      <span className="split-knob">
        <ChevronsLeftRight />
        <input
          type="range"
          aria-label="Split between before and after"
          min={1}
          max={99}
          value={Math.round(100 * split)}
          onChange={(event) => useView.setState({ split: event.target.valueAsNumber / 100 })}
        />
      </span>
      <span className="caption">{isMerged ? 'Merged' : 'After'}</span>
    </div>
  );
}
