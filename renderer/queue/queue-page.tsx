import { FolderPlus, ListOrdered, Play, X } from 'lucide-react';
import type { MergeSettings } from '../../messages/merge.js';
import { Button, IconButton } from '../controls/button.js';
import { countOf } from '../controls/wording.js';
import { ExportOptionFields } from '../export/export-dialog.js';
import { JobControls } from '../jobs/job-controls.js';
import { MergeFields, ResultField } from '../picture/merge-fields.js';
import { LocalMotionField } from '../settings/local-motion-field.js';
import { ModelField } from '../settings/settings-panel.js';
import { send, useApp } from '../state/app.js';
import { hasFinished, QueueRow } from './queue-row.js';
import './queue.css';

export function QueueControls() {
  const progress = useApp((app) => app.queueProgress);
  const hasWork = useApp((app) =>
    app.queue.some(({ status }) => status === 'waiting' || status === 'stopped'),
  );
  return (
    <JobControls
      progress={progress}
      onAction={(action) => send({ type: 'queue-control', action })}
      start={{
        icon: Play,
        children: 'Start',
        look: 'primary',
        disabled: !hasWork,
        onClick: () => send({ type: 'queue-start' }),
      }}
    />
  );
}

const setMerge = (merge: MergeSettings | null) => send({ type: 'queue-set-merge', merge });

function QueueSettings() {
  const merge = useApp((app) => app.queueMerge);
  const output = useApp((app) => app.queueOutput);
  return (
    <aside className="inspector settings" aria-label="Settings of the queue">
      <div className="group">
        <h2>Where files go</h2>
        <p className="hint queue-output">
          {output === null ? 'Inside each stack’s own folder.' : `A folder per stack in ${output}`}
        </p>
        <div className="row">
          <Button onClick={() => send({ type: 'queue-choose-output' })}>Choose a folder…</Button>
          {output !== null && (
            <IconButton
              icon={X}
              label="Use each stack’s own folder"
              onClick={() => send({ type: 'queue-clear-output' })}
            />
          )}
        </div>
      </div>
      <div className="group spacious">
        <h2>For folders added next</h2>
        <ResultField merge={merge} onChange={setMerge} />
        {merge && <MergeFields key={merge.kind} merge={merge} onChange={setMerge} />}
        <ModelField />
        <LocalMotionField />
        <ExportOptionFields />
      </div>
    </aside>
  );
}

function AddFolders({ look }: { look?: 'primary' }) {
  return (
    <Button look={look} icon={FolderPlus} onClick={() => send({ type: 'queue-add' })}>
      Add folders
    </Button>
  );
}

export function QueuePage() {
  const queue = useApp((app) => app.queue);
  const finished = queue.filter(hasFinished).length;
  return (
    <div className="workspace">
      {queue.length === 0 ? (
        <div className="page">
          <section className="invitation grow">
            <ListOrdered />
            <h1>Drop folders here</h1>
            <p className="hint">
              Each folder is a stack. They are aligned, and exported or merged, one after another.
            </p>
            <AddFolders look="primary" />
          </section>
        </div>
      ) : (
        <div className="page">
          <div className="row">
            <h1>Queue</h1>
            <p className="hint grow">
              {finished} of {countOf(queue.length, 'stack')} finished
            </p>
            <Button disabled={finished === 0} onClick={() => send({ type: 'queue-clear-finished' })}>
              Clear finished
            </Button>
            <AddFolders />
          </div>
          <ol className="card" aria-label="Queued stacks">
            {queue.map((stack, index) => (
              <QueueRow key={stack.id} stack={stack} index={index} last={index === queue.length - 1} />
            ))}
          </ol>
        </div>
      )}
      <QueueSettings />
    </div>
  );
}
