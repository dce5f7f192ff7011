import { Dialog } from '../controls/dialog.js';
import { SHORTCUTS } from './actions.js';
import './shortcuts.css';

export function ShortcutsDialog() {
  return (
    <Dialog title="Keyboard shortcuts">
      <dl className="shortcuts">
        {SHORTCUTS.map(({ label, meaning }) => (
          <div key={label} className="row">
            <dt className="grow">{meaning}</dt>
            <dd>
              <kbd>{label}</kbd>
            </dd>
          </div>
        ))}
      </dl>
      <p className="hint">
        The wheel zooms at the pointer, a drag pans, and a double click goes close or back. The menus show the
        shortcuts for files and jobs.
      </p>
    </Dialog>
  );
}
