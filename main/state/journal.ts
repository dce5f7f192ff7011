import { randomUUID } from 'node:crypto';
import type { LogEntry, Notice } from '../../messages/bridge-state.js';
import type { LogLevel } from '../../messages/events.js';
import { failureOf, JobStopped } from '../../messages/outcome.js';
import { state, update } from './store.js';

const MAX_LOG_ENTRIES = 500;
const MAX_LINE_LENGTH = 10_000;
const MAX_NOTICES = 4;

let lastEntryId = 0;

export function withEntry(entries: LogEntry[], level: LogLevel, text: string): LogEntry[] {
  const entry = { id: ++lastEntryId, time: Date.now(), level, text: text.slice(0, MAX_LINE_LENGTH) };
  return [...entries.slice(1 - MAX_LOG_ENTRIES), entry];
}

export function log(level: LogLevel, text: string): void {
  update({ log: withEntry(state.log, level, text) });
}

export function notify(level: Notice['level'], text: string): void {
  log(level, text);
  showNotice(level, text);
}

/** This is for a line that the log has already. */
export function showNotice(level: Notice['level'], text: string): void {
  const others = state.notices.filter((notice) => notice.text !== text);
  update({ notices: [...others.slice(1 - MAX_NOTICES), { id: randomUUID(), level, text }] });
}

export function dismissNotice(id: string): void {
  update({ notices: state.notices.filter((notice) => notice.id !== id) });
}

/** The one place where errors reach the user. */
export function showError(error: unknown): void {
  if (error instanceof JobStopped) return;
  const { kind, message, stack } = failureOf(error);
  notify('error', message);
  if (kind === 'internal' && stack) log('debug', stack);
}

/** The notices of what the user's own actions came to. */
const setbacks = new Set<string>();

/** Runs something that the user asked for, and shows whatever goes wrong. */
export async function attempt(action: () => unknown): Promise<void> {
  try {
    await action();
  } catch (error) {
    showError(error);
    if (!(error instanceof JobStopped)) setbacks.add(state.notices.at(-1)!.id);
  }
}

/** For an action that may mend what went wrong before. Those errors go, and come back if their cause is still there. */
export function attemptAnew(action: () => unknown): Promise<void> {
  if (setbacks.size > 0) update({ notices: state.notices.filter(({ id }) => !setbacks.has(id)) });
  setbacks.clear();
  return attempt(action);
}
