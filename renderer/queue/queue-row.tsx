import {
  ArrowDown,
  ArrowUp,
  CircleAlert,
  CircleCheck,
  CircleDashed,
  CirclePlay,
  CircleStop,
  FolderSearch,
  RotateCw,
  ScanEye,
  Settings2,
  TriangleAlert,
  X,
  type LucideIcon,
} from 'lucide-react';
import type { QueuedStack } from '../../messages/bridge-state.js';
import { IconButton } from '../controls/button.js';
import { send } from '../state/app.js';
import { useLayout } from '../state/layout.js';
import { describeRecipe, useEditedStack } from './queue-settings.js';

const STATUSES: Record<QueuedStack['status'], [LucideIcon, label: string, tone: string]> = {
  waiting: [CircleDashed, 'Waiting', 'hint'],
  running: [CirclePlay, 'Running', ''],
  done: [CircleCheck, 'Done', 'good'],
  flagged: [TriangleAlert, 'Flagged', 'warning'],
  failed: [CircleAlert, 'Failed', 'error'],
  stopped: [CircleStop, 'Stopped', 'hint'],
};

const DRAGGED_STACK = 'application/x-stillstack-queued';

export function hasFinished({ status }: QueuedStack): boolean {
  return status === 'done' || status === 'flagged';
}

export function QueueRow({ stack, index, last }: { stack: QueuedStack; index: number; last: boolean }) {
  const { id, name, folder, status, message } = stack;
  const [Icon, label, tone] = STATUSES[status];
  const isEdited = useEditedStack((edited) => edited.id === id);
  const open = () => {
    useLayout.setState({ page: 'stack' });
    send({ type: 'queue-open', id });
  };
  return (
    <li aria-label={name}>
      <div
        className="queue-row row"
        draggable
        onDragStart={(event) => event.dataTransfer.setData(DRAGGED_STACK, id)}
        onDragOver={(event) => event.dataTransfer.types.includes(DRAGGED_STACK) && event.preventDefault()}
        onDrop={({ dataTransfer }) => {
          const dragged = dataTransfer.getData(DRAGGED_STACK);
          if (dragged) send({ type: 'queue-move', id: dragged, to: index });
        }}
      >
        <Icon className={tone} />
        <div className="grow">
          <p className="truncate" title={folder}>
            {name}
          </p>
          <p className={message ? 'hint' : 'hint truncate'}>{message ?? folder}</p>
          <p className="hint truncate">{describeRecipe(stack)}</p>
        </div>
        <span className={`chip ${tone}`}>{label}</span>
        {hasFinished(stack) ? (
          <IconButton
            icon={FolderSearch}
            label={`Show the files of ${name}`}
            onClick={() => send({ type: 'queue-show', id })}
          />
        ) : (
          <IconButton
            icon={RotateCw}
            label={`Retry ${name}`}
            disabled={status !== 'failed' && status !== 'stopped'}
            onClick={() => send({ type: 'queue-retry', id })}
          />
        )}
        <IconButton
          icon={Settings2}
          label={`Change the settings of ${name}`}
          aria-pressed={isEdited}
          disabled={status === 'running'}
          onClick={() => useEditedStack.setState({ id: isEdited ? undefined : id })}
        />
        <IconButton icon={ScanEye} label={`Look at ${name}`} disabled={status === 'running'} onClick={open} />
        <IconButton
          icon={ArrowUp}
          label={`Move ${name} up`}
          disabled={index === 0}
          onClick={() => send({ type: 'queue-move', id, to: index - 1 })}
        />
        <IconButton
          icon={ArrowDown}
          label={`Move ${name} down`}
          disabled={last}
          onClick={() => send({ type: 'queue-move', id, to: index + 1 })}
        />
        <IconButton
          icon={X}
          label={`Remove ${name}`}
          disabled={status === 'running'}
          onClick={() => send({ type: 'queue-remove', id })}
        />
      </div>
    </li>
  );
}
