import { ChevronRight } from 'lucide-react';
import { useMemo, useState } from 'react';
import type { AlignedData } from 'uplot';
import { useApp } from '../state/app.js';
import { showFrame } from '../state/selection.js';
import { useView } from '../state/view.js';
import { Plot } from './plot.js';
import type { ResultRow } from './use-result-rows.js';

/** A logarithmic axis has no zero. */
const LEAST_MOVEMENT = 0.001;

/** A failed frame's motion is unknown, so it leaves a gap. */
function shifts(rows: ResultRow[], axis: 'x' | 'y'): (number | null)[] {
  return rows.map((row) => (row.flag?.status === 'failed' ? null : row[axis]));
}

export function DriftPlot({ rows }: { rows: ResultRow[] }) {
  const currentId = useView((view) => view.currentId);
  const data = useMemo<AlignedData>(
    () => [rows.map((row) => row.number), shifts(rows, 'x'), shifts(rows, 'y')],
    [rows],
  );
  return (
    <Plot
      title="Drift"
      caption="pixels, by frame"
      legend={['X', 'Y']}
      data={data}
      marked={rows.find((row) => row.frame.id === currentId)?.number}
      onSelect={(index) => rows[index] && showFrame(rows[index].frame.id)}
    />
  );
}

export function ConvergencePlot() {
  const [open, setOpen] = useState(false);
  const steps = useApp((app) => app.convergence);
  const data = useMemo<AlignedData>(
    () => [steps.map((_, index) => index + 1), steps.map((step) => Math.max(step.movement, LEAST_MOVEMENT))],
    [steps],
  );
  return (
    steps.length > 0 && (
      <details onToggle={(event) => setOpen(event.currentTarget.open)}>
        <summary className="row">
          <ChevronRight />
          How it settled
        </summary>
        {open && <Plot title="Convergence" caption="pixels moved, by iteration" data={data} logarithmic />}
      </details>
    )
  );
}
