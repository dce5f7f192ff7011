import { X } from 'lucide-react';
import { useEffect, useRef, type ReactNode } from 'react';
import { useLayout } from '../state/layout.js';
import { IconButton } from './button.js';

export function Dialog({ title, children }: { title: string; children: ReactNode }) {
  const dialog = useRef<HTMLDialogElement>(null);
  useEffect(() => dialog.current?.showModal(), []);
  return (
    <dialog ref={dialog} aria-label={title} onClose={() => useLayout.setState({ dialog: null })}>
      <h2>{title}</h2>
      {children}
      <IconButton icon={X} label="Close" onClick={() => dialog.current?.close()} />
    </dialog>
  );
}
