import { ExportDialog } from '../export/export-dialog.js';
import { LogPanel } from '../log/log-panel.js';
import { ManualDialog } from '../manual/manual-dialog.js';
import { Notices } from '../notices/notices.js';
import { QueuePage } from '../queue/queue-page.js';
import { ShortcutsDialog } from '../shortcuts/shortcuts-dialog.js';
import { useApp } from '../state/app.js';
import { useLayout } from '../state/layout.js';
import { usePreferences } from '../state/preferences.js';
import { UserJobPage } from '../user-job/user-job-page.js';
import { Welcome } from '../welcome/welcome.js';
import { DropZone } from './drop-zone.js';
import { StatusBar } from './status-bar.js';
import { TopBar } from './top-bar.js';
import { Workbench } from './workbench.js';
import './shell.css';

export function App() {
  const page = useLayout((layout) => layout.page);
  const dialog = useLayout((layout) => layout.dialog);
  const stackId = useApp((app) => app.stack?.id);
  const logOpen = usePreferences((preferences) => preferences.logOpen);
  return (
    <>
      <TopBar />
      <main>
        {page === 'stack' && (stackId ? <Workbench key={stackId} /> : <Welcome />)}
        {page === 'queue' && <QueuePage />}
        {page === 'user-job' && <UserJobPage />}
        {logOpen && <LogPanel />}
        <Notices />
      </main>
      <StatusBar />
      {dialog === 'export' && <ExportDialog />}
      {dialog === 'shortcuts' && <ShortcutsDialog />}
      {dialog === 'manual' && <ManualDialog />}
      <DropZone />
    </>
  );
}
