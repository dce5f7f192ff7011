import { Copy } from 'lucide-react';
import { memo, useEffect, useRef, type ReactNode } from 'react';
import type { LogEntry } from '../../messages/bridge-state.js';
import type { LogLevel } from '../../messages/events.js';
import { IconButton } from '../controls/button.js';
import { send } from '../state/app.js';
import { usePreferences } from '../state/preferences.js';
import './log.css';

const LEVELS: Record<LogLevel, string> = {
  debug: 'Everything',
  info: 'Information',
  warning: 'Warnings',
  error: 'Errors',
};
const ORDER = Object.keys(LEVELS);

const clock = (time: number) => new Date(time).toTimeString().slice(0, 8);

const Line = memo(function Line({ time, level, text }: LogEntry) {
  return (
    <p className={`log-line ${level}`}>
      <time>{clock(time)}</time>
      <span>{level}</span>
      <span>{text}</span>
    </p>
  );
});

/** `children` are further buttons. */
export function LogView({
  title,
  entries,
  children,
}: {
  title: string;
  entries: LogEntry[];
  children?: ReactNode;
}) {
  const least = usePreferences((preferences) => preferences.logLevel);
  const shown = entries.filter((entry) => ORDER.indexOf(entry.level) >= ORDER.indexOf(least));
  const lines = useRef<HTMLDivElement>(null);
  const following = useRef(true);
  useEffect(() => {
    if (following.current) lines.current?.scrollTo({ top: lines.current.scrollHeight });
  });
  const copy = () =>
    send({
      type: 'copy-text',
      text: shown.map(({ time, level, text }) => `${clock(time)} ${level} ${text}`).join('\n'),
    });
  return (
    <section className="log" aria-label={title}>
      <div className="bar">
        <h2 className="grow">{title}</h2>
        <select
          className="quiet"
          aria-label="Level of detail"
          value={least}
          onChange={(event) => usePreferences.setState({ logLevel: event.target.value })}
        >
          {Object.entries(LEVELS).map(([level, label]) => (
            <option key={level} value={level}>
              {label}
            </option>
          ))}
        </select>
        <IconButton icon={Copy} label="Copy the log" disabled={shown.length === 0} onClick={copy} />
        {children}
      </div>
      <div
        ref={lines}
        className="log-lines"
        role="log"
        aria-label={title}
        aria-live="off"
        // oxlint-disable-next-line jsx-a11y/no-noninteractive-tabindex -- to scroll it by keyboard
        tabIndex={0}
        onScroll={({ currentTarget: { scrollHeight, scrollTop, clientHeight } }) =>
          (following.current = scrollHeight - scrollTop - clientHeight < 24)
        }
      >
        {shown.map((entry) => (
          <Line key={entry.id} {...entry} />
        ))}
      </div>
    </section>
  );
}
