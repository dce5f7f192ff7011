import { Download, Layers } from 'lucide-react';
import { showExportDialog } from '../export/export-dialog.js';
import { MainButton } from '../picture/main-button.js';
import { send, useApp } from '../state/app.js';
import { canAlign, canExport } from '../state/stack.js';
import { JobControls } from './job-controls.js';

export function StackControls() {
  const job = useApp((app) => app.job);
  const alignable = useApp(canAlign);
  const exportable = useApp(canExport);
  const aligned = useApp(({ alignment }) => alignment !== null && alignment.finished && !alignment.outdated);
  const kind = useApp((app) => app.merge?.kind);
  const next = kind ? 'quiet' : 'primary';
  const other = kind ? 'quiet' : 'plain';
  return (
    <>
      <JobControls
        progress={job}
        onAction={(action) => send({ type: 'control-job', action })}
        start={{
          icon: Layers,
          children: 'Align',
          look: aligned ? other : next,
          disabled: !alignable,
          title: alignable ? undefined : 'Aligning takes at least two frames',
          onClick: () => send({ type: 'align' }),
        }}
        other={{
          icon: Download,
          children: 'Export',
          look: aligned ? next : other,
          disabled: !exportable,
          title: exportable ? undefined : 'Align first',
          onClick: showExportDialog,
        }}
      />
      {kind && <MainButton kind={kind} />}
    </>
  );
}
