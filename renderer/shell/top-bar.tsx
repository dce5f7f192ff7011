import { FolderOpen, Save, X } from 'lucide-react';
import type { AppState } from '../../messages/bridge-state.js';
import { Button, IconButton } from '../controls/button.js';
import { StackControls } from '../jobs/stack-controls.js';
import { QueueControls } from '../queue/queue-page.js';
import { send, useApp } from '../state/app.js';
import { useLayout, type Layout } from '../state/layout.js';
import { usePreferences } from '../state/preferences.js';
import { flaggedCount } from '../state/stack.js';
import { HistoryButtons } from './history-buttons.js';

const PAGES: [Layout['page'], label: string, isBusy: (app: AppState) => unknown][] = [
  ['stack', 'Stack', (app) => app.job],
  ['queue', 'Queue', (app) => app.queueProgress],
  ['user-job', 'Run a job', (app) => app.userJob?.progress],
];

function PageButton({ entry: [page, label, isBusy] }: { entry: (typeof PAGES)[number] }) {
  const current = useLayout((layout) => layout.page === page);
  const busy = useApp((app) => Boolean(isBusy(app)));
  // The Job menu leads there.
  if (page === 'user-job' && !current && !busy) return null;
  return (
    <Button
      look="quiet"
      aria-current={current && 'page'}
      data-busy={busy && !current}
      title={busy ? 'At work' : undefined}
      onClick={() => useLayout.setState({ page })}
    >
      {label}
    </Button>
  );
}

function stackStatus({ alignment, job }: AppState): string {
  if (job?.kind === 'align') return 'Aligning';
  if (!alignment) return 'Not aligned';
  if (alignment.outdated) return 'Out of date';
  return alignment.finished ? 'Aligned' : 'Unfinished';
}

function showFlags(): void {
  usePreferences.setState({ panelsOpen: true });
  useLayout.setState({ inspector: 'results' });
}

function StackTitle({ name }: { name: string }) {
  const status = useApp(stackStatus);
  const flagged = useApp(flaggedCount);
  const busy = useApp((app) => app.job !== null);
  const tone =
    { Aligned: flagged ? 'hint' : 'good', 'Out of date': 'warning', Unfinished: 'warning' }[status] ?? 'hint';
  return (
    <div className="row grow stack-title">
      <h1 className="truncate" title={name}>
        {name}
      </h1>
      <span className={`chip ${tone}`} aria-live="polite" data-testid="stack-status">
        {status}
      </span>
      {flagged > 0 && !busy && (
        <button
          type="button"
          className="chip warning"
          title="Show why, and what can be done"
          onClick={showFlags}
        >
          {flagged} flagged
        </button>
      )}
      <span className="grow" />
      <HistoryButtons />
      {!busy && (
        <>
          <IconButton
            icon={FolderOpen}
            label="Open another folder"
            onClick={() => send({ type: 'open-folder' })}
          />
          <IconButton icon={Save} label="Save the project" onClick={() => send({ type: 'save-project' })} />
          <IconButton icon={X} label="Close the stack" onClick={() => send({ type: 'close-stack' })} />
          <span className="divider" />
        </>
      )}
    </div>
  );
}

export function TopBar() {
  const page = useLayout((layout) => layout.page);
  const name = useApp((app) => app.stack?.name);
  const busy = useApp((app) => app.job !== null);
  return (
    <header className="top-bar row">
      <nav className="row" aria-label="Pages">
        {PAGES.map((entry) => (
          <PageButton key={entry[0]} entry={entry} />
        ))}
      </nav>
      {page === 'stack' && name !== undefined ? <StackTitle name={name} /> : <span className="grow" />}
      {page === 'stack' && (name !== undefined || busy) && <StackControls />}
      {page === 'queue' && <QueueControls />}
    </header>
  );
}
