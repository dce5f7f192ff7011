// The entry of an engine's own process: an Electron utility process, or a child of Node.
import { constants, getPriority, setPriority } from 'node:os';
import type { Link } from '../../../messages/link.js';
import { serveEngine } from './serve.js';

interface UtilityPort {
  postMessage(message: unknown): void;
  on(type: 'message', listener: (event: { data: unknown }) => void): void;
}

function utilityLink(port: UtilityPort): Link {
  return {
    send: (message) => port.postMessage(message),
    onMessage: (listener) => port.on('message', ({ data }) => listener(data)),
    // Electron itself ends a utility process whose parent has died.
    onClose() {},
  };
}

const childLink: Link = {
  // A send fails only when the parent is gone, which `onClose` deals with.
  send: (message) => void process.send!(message, undefined, undefined, () => {}),
  onMessage: (listener) => process.on('message', listener),
  onClose(listener) {
    const onGone = () => listener('The parent process ended.');
    if (process.connected) process.once('disconnect', onGone);
    else onGone();
  },
};

// A terminal's signals reach this process too, as does a scheduler's, but it is for the parent to decide what stops.
for (const signal of ['SIGINT', 'SIGTERM', 'SIGBREAK', 'SIGHUP']) process.on(signal, () => {});

const { parentPort } = process as { parentPort?: UtilityPort };
// With every core solving, the window comes first. Threads started from here on inherit this.
// Windows has only a few classes of priority, and rounds a small step down to normal.
const lower = process.platform === 'win32' ? constants.priority.PRIORITY_BELOW_NORMAL : 5;
if (parentPort && getPriority() <= 0) setPriority(lower);
serveEngine(parentPort ? utilityLink(parentPort) : childLink);
