// The parts of the library that a thread loads only when a task needs them. They go by name and not by file,
// because a bundle has no such files. Each registers itself when it is imported.
import { ARRAYS_URL, load, SERVICE_HOST_URL, isLoaded } from './modules.js';
import { missingClasses, type Packet } from './packet.js';

const PARTS = new Map<string, () => Promise<unknown>>([
  [ARRAYS_URL, () => import('./arrays.js')],
  [SERVICE_HOST_URL, () => import('./service-host.js')],
  ['Broadcast', () => import('./broadcast.js')],
  ['Mutex', () => import('./locks.js')],
  ['Pool', () => import('./pool.js')],
  ['Receiver', () => import('./channel.js')],
  ['RwLock', () => import('./locks.js')],
  ['Sender', () => import('./channel.js')],
  ['SharedStore', () => import('./store.js')],
]);

/** The modules and classes that this thread must load before it can run something. */
export const missingFor = ({ urls, args }: { urls: string[]; args: Packet }) => [
  ...urls.filter((url) => !isLoaded(url)),
  ...missingClasses(args),
];

export const loadPart = (name: string) => PARTS.get(name)?.() ?? load(name);
