import { channels, type MenuCommand, type StateMessage } from '../../messages/bridge.js';
import type { AppState } from '../../messages/bridge-state.js';
import { state, watch } from '../state/store.js';
import { currentWindow } from './window.js';

let unsent: Partial<AppState> = {};
let cooling: NodeJS.Timeout | undefined;
let sentStatuses = '';

const statuses = () =>
  [state.job?.kind, state.job?.status, state.queueProgress?.status, state.userJob?.progress?.status].join();

function send(channel: string, message: StateMessage | MenuCommand): void {
  const contents = currentWindow()?.webContents;
  if (contents && !contents.isDestroyed() && !contents.isCrashed()) contents.send(channel, message);
}

/** Sends what has changed, now. */
export function flushChanges(): void {
  clearTimeout(cooling);
  cooling = undefined;
  if (Object.keys(unsent).length === 0) return;
  send(channels.state, { whole: false, changes: unsent });
  unsent = {};
  sentStatuses = statuses();
  // Long stacks make long messages, so they are sent less often.
  cooling = setTimeout(flushChanges, 50 + state.frames.length / 4);
}

export function sendWholeState(): void {
  send(channels.state, { whole: true, changes: state });
}

export function sendMenuCommand(command: MenuCommand): void {
  send(channels.menu, command);
}

/** Keeps the page up to date: at once when a job starts, pauses or ends, and otherwise a few times a second. */
export function publishChanges(): void {
  watch([], (changes) => {
    Object.assign(unsent, changes);
    // Waiting for this turn to end lets updates that belong together arrive together.
    if (!cooling || statuses() !== sentStatuses) queueMicrotask(flushChanges);
  });
}
