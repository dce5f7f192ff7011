import { ChartSpline } from 'lucide-react';
import { useDeferredValue } from 'react';
import { Button } from '../controls/button.js';
import { send, useApp } from '../state/app.js';
import { ConvergencePlot, DriftPlot } from './plots.js';
import { ResultsTable } from './results-table.js';
import { useResultRows } from './use-result-rows.js';
import { Verdict } from './verdict.js';
import './results.css';

export function ResultsPanel() {
  // Deferred, so that the first rows are rendered in slices and not in the task that brought them.
  const rows = useDeferredValue(useResultRows());
  const busy = useApp((app) => app.job !== null);
  return (
    <div className="results">
      {rows.length > 0 ? (
        <>
          <Verdict rows={rows} />
          <ResultsTable rows={rows} />
          <DriftPlot rows={rows} />
          <ConvergencePlot />
        </>
      ) : (
        <div className="no-results hint">
          <ChartSpline />
          {busy ? 'Results appear here as they come.' : 'Press Align to see how each frame moved.'}
        </div>
      )}
      <div className="bar">
        <span className="hint grow">Transforms</span>
        <Button
          aria-label="Save transforms"
          title="Save each frame’s motion as JSON or CSV"
          disabled={busy || rows.length === 0}
          onClick={() => send({ type: 'save-transforms' })}
        >
          Save…
        </Button>
        <Button
          aria-label="Apply transforms"
          title="Put transforms saved from another stack on this one"
          disabled={busy}
          onClick={() => send({ type: 'apply-transforms' })}
        >
          Apply…
        </Button>
      </div>
    </div>
  );
}
