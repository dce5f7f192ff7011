import { Redo2, Undo2 } from 'lucide-react';
import { IconButton } from '../controls/button.js';
import { send, useApp } from '../state/app.js';

export function HistoryButtons() {
  const { undo, redo } = useApp((app) => app.history);
  return (
    <>
      <IconButton
        icon={Undo2}
        label="Undo"
        title={`Undo ${undo ?? ''}`}
        disabled={!undo}
        onClick={() => send({ type: 'undo' })}
      />
      <IconButton
        icon={Redo2}
        label="Redo"
        title={`Redo ${redo ?? ''}`}
        disabled={!redo}
        onClick={() => send({ type: 'redo' })}
      />
    </>
  );
}
