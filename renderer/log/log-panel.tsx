import { Eraser, X } from 'lucide-react';
import { IconButton } from '../controls/button.js';
import { send, useApp } from '../state/app.js';
import { togglePreference } from '../state/preferences.js';
import { LogView } from './log-view.js';

export function LogPanel() {
  const entries = useApp((app) => app.log);
  return (
    <LogView title="Log" entries={entries}>
      <IconButton
        icon={Eraser}
        label="Clear the log"
        disabled={entries.length === 0}
        onClick={() => send({ type: 'clear-log' })}
      />
      <IconButton icon={X} label="Close the log" onClick={() => togglePreference('logOpen')} />
    </LogView>
  );
}
