import { platform } from '#threads-platform';
import { perThread } from './copies.js';
import type { Thrown } from './errors.js';
import type { LoopOffer, Mail, PoolState, Reply, Request } from './protocol.js';

interface Link {
  send(request: Request): void;
  /** Delivers mail without the event loop. That for the `needed` ids comes even if it has to be an error. */
  readMail(needed: number[], catchUp?: boolean): void;
  /** Without shared memory: now and then, finds out whether the running task has been stopped. */
  lookForStop(): void;
}

/** What the runtime knows about the thread that it is running on. */
interface Context {
  /** The token of the running task. A thread runs one task at a time. */
  token?: unknown;
  taskName?: string;
  /** The pool that this thread belongs to. */
  pool?: PoolState;
  /** Reaches the other threads of that pool. */
  siblings?: { postMessage(offer: LoopOffer): void; dropOffers(): void };
  /** On the runtime's own threads: the line to the supervisor. */
  link?: Link;
  /** Who waits for mail about which task or pool. */
  recipients: Map<number, (mail: Reply) => void>;
  /** What helpers threw, kept until the caller of their loop comes to look. */
  loopFailures: Map<number, Thrown>;
  modules: Map<string, Record<string, unknown>>;
  /** Run when the task ends, for what it has left open. */
  leftovers: Set<() => void>;
  /** How many tasks this thread is waiting for. */
  joins: number;
  lastId: number;
}

export const context = perThread<Context>('context.1', () => ({
  recipients: new Map(),
  loopFailures: new Map(),
  modules: new Map(),
  leftovers: new Set(),
  joins: 0,
  lastId: 0,
}));

const IDS_PER_THREAD = 2 ** 32;

/** Unique in the process. */
export const newId = () => platform.threadId * IDS_PER_THREAD + ++context.lastId;

export const threadOf = (id: number) => Math.floor(id / IDS_PER_THREAD);

export function deliver(mail: Mail): void {
  if (mail.type === 'loop-failed') context.loopFailures.set(mail.id, mail.thrown);
  else context.recipients.get(mail.id)?.(mail);
}

/** Lets the pool use this thread's place while it waits. Returns the function that takes it back. */
export function lendPlace(): () => void {
  if (context.joins++ === 0) context.link?.send({ type: 'joining', joining: true });
  return () => {
    if (--context.joins === 0) context.link?.send({ type: 'joining', joining: false });
  };
}

export function closeLeftovers(): void {
  for (const close of context.leftovers) close();
  context.leftovers.clear();
}

/** Clears up after a task, or a share in a loop. */
export function endWork(): void {
  closeLeftovers();
  context.loopFailures.clear();
  context.token = undefined;
}
