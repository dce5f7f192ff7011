import { useEffect, useState } from 'react';
import type { DropTarget } from '../../messages/bridge-commands.js';
import { useApp } from '../state/app.js';
import { useLayout } from '../state/layout.js';

function targetOf({ target }: DragEvent): DropTarget {
  const { stack, frames } = useApp.getState();
  if (useLayout.getState().page === 'queue') return 'queue';
  const overList = target instanceof Element && target.closest('.frames-panel');
  return overList || (stack && frames.length === 0) ? 'add' : 'open';
}

/** Takes files dropped anywhere on the window, and says beforehand what will come of it. */
export function DropZone() {
  const [target, setTarget] = useState<DropTarget | null>(null);
  const hasStack = useApp((app) => app.stack !== null);
  useEffect(() => {
    const listening = new AbortController();
    const onFiles = (type: 'dragover' | 'dragleave' | 'drop', handle: (event: DragEvent) => void) => {
      const listener = (event: DragEvent) => {
        if (!event.dataTransfer?.types.includes('Files')) return;
        event.preventDefault();
        handle(event);
      };
      addEventListener(type, listener, listening);
    };
    onFiles('dragover', (event) => setTarget(targetOf(event)));
    onFiles('dragleave', (event) => event.relatedTarget ?? setTarget(null));
    onFiles('drop', (event) => {
      setTarget(null);
      void window.stillstack.drop([...event.dataTransfer!.files], targetOf(event));
    });
    return () => listening.abort();
  }, []);
  if (!target) return null;
  const open = hasStack ? 'Drop to open as a new stack, or on the list to add' : 'Drop to open';
  return (
    <div className="drop-zone">
      <p>{{ open, add: 'Drop to add to this stack', queue: 'Drop to queue each folder' }[target]}</p>
    </div>
  );
}
