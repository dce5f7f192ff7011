import { CircleAlert, Info, TriangleAlert, X } from 'lucide-react';
import { useEffect } from 'react';
import type { Notice } from '../../messages/bridge-state.js';
import { Button, IconButton } from '../controls/button.js';
import { send, useApp } from '../state/app.js';
import './notices.css';

const NEWS_MS = 8000;
const MOST_SHOWN = 3;
const ICONS = { info: Info, warning: TriangleAlert, error: CircleAlert };

const dismiss = (id: string) => send({ type: 'dismiss-notice', id });

/** News goes by itself; warnings and errors stay until they are dismissed. */
function Toast({ id, level, text }: Notice) {
  useEffect(() => {
    if (level !== 'info') return;
    const timer = setTimeout(dismiss, NEWS_MS, id);
    return () => clearTimeout(timer);
  }, [id, level]);
  const Icon = ICONS[level];
  return (
    <div className="toast" role={level === 'info' ? 'status' : 'alert'}>
      <Icon className={level} />
      <p className="grow">{text}</p>
      <IconButton icon={X} label="Dismiss" onClick={() => dismiss(id)} />
    </div>
  );
}

export function Notices() {
  const notices = useApp((app) => app.notices);
  return (
    <div className="toasts">
      {notices.length > MOST_SHOWN && (
        <Button onClick={() => notices.forEach(({ id }) => dismiss(id))}>Dismiss all {notices.length}</Button>
      )}
      {notices.slice(-MOST_SHOWN).map((notice) => (
        <Toast key={notice.id} {...notice} />
      ))}
    </div>
  );
}
