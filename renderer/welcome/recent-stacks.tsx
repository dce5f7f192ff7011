import { Layers } from 'lucide-react';
import { countOf } from '../controls/wording.js';
import { send, useApp } from '../state/app.js';

export function RecentStacks() {
  const recents = useApp((app) => app.recents);
  if (recents.length === 0) return null;
  return (
    <section className="recents" aria-label="Recent stacks">
      <h2>Recent stacks</h2>
      <ul>
        {recents.map(({ id, name, location, frameCount, aligned, openedAt }) => (
          <li key={id}>
            <button
              type="button"
              className="row"
              title={location}
              onClick={() => send({ type: 'open-recent', id })}
            >
              <Layers />
              <span className="truncate">{name}</span>
              <span className="hint grow truncate">{location}</span>
              <span className="hint">
                {countOf(frameCount, 'frame')}
                {aligned && ', aligned'} ·{' '}
                {new Date(openedAt).toLocaleDateString(undefined, { dateStyle: 'medium' })}
              </span>
            </button>
          </li>
        ))}
      </ul>
    </section>
  );
}
