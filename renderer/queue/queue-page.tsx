import { FolderPlus, ListOrdered, Play } from 'lucide-react';
import { Button } from '../controls/button.js';
import { countOf } from '../controls/wording.js';
import { JobControls } from '../jobs/job-controls.js';
import { send, useApp } from '../state/app.js';
import { hasFinished, QueueRow } from './queue-row.js';
import { QueueSettings } from './queue-settings.js';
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
