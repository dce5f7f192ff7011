// Every message between threads. The supervisor runs on the thread that first used the library, and owns
// all the others: a thread that is blocked in a join could not notice the death of one of its own.
import type { Thrown } from './errors.js';
import type { Lease, Packet } from './packet.js';

interface Target {
  url: string;
  name: string;
}

export interface TokenState {
  /** The token's own flags, then those of its ancestors. */
  flags: [Int32Array, ...Int32Array[]];
  deadline: number;
}

export interface PoolState {
  id: number;
  threads: number;
  /** Indexed by `Board`. */
  board: Int32Array;
}

export const Board = {
  /** Counts the times that a thread became able to help with a loop. */
  vacancies: 0,
  /** Counts the loops offered. */
  offers: 1,
  length: 2,
} as const;

/** The words that a thread shares with the supervisor. */
export const Desk = {
  /** `IDLE`, `ASSIGNED`, or the id of the thread whose loop it is helping with. */
  activity: 0,
  /** Set while a task is waiting for this thread to leave a loop. */
  wanted: 1,
  /** Callbacks that the supervisor has not yet passed on. */
  backlog: 2,
  /** Counts the orders posted. */
  orders: 3,
  /** In a browser: the letters that the thread has not read. */
  letters: 4,
  length: 5,
} as const;
export const IDLE = 0;
export const ASSIGNED = -1;
export const MAX_BACKLOG = 256;

/** Where a blocked Web Worker is given its letters. */
export const Tray = {
  /** 0 until the supervisor has answered. */
  size: 0,
  bytes: 1,
} as const;

export interface PoolSettings {
  pool: PoolState;
  name: string;
  preload: string[];
  graceMs: number;
  stackSizeMb?: number;
  maxHeapMb?: number;
  /** A thread by itself, which is never replaced: it ends with its only `task`, or is a `service`. */
  solo?: 'task' | 'service';
}

export interface WorkerSettings extends PoolSettings {
  desk: Int32Array;
}

export interface Assignment {
  type: 'run';
  id: number;
  target: Target;
  args: Packet;
  token: TokenState;
  name: string;
  reportYields: boolean;
  leases: Lease[];
  /** What the task is given or opens lasts as long as its thread. */
  lasting?: boolean;
  runTimeoutMs?: number;
  /** Without shared memory: broken when the task is stopped. */
  seal?: string;
}

export interface Submission {
  type: 'submit';
  pool: number;
  assignment: Assignment;
  graceMs?: number;
  /** Run on this one of the pool's permanent threads. */
  seat?: number;
  /** Wait until every thread of the pool has started. */
  whenReady?: boolean;
  /** Stopped if the task fails. */
  scope?: TokenState;
  /** Without shared memory: its token descends from that of the task that spawned it. */
  followsParent?: boolean;
}

export interface LoopOffer {
  id: number;
  target: Target;
  /** The modules that the body needs. */
  urls: string[];
  count: number;
  args: Packet;
  token?: TokenState;
  control: Int32Array;
}

/** The word of a loop's `control` that holds its next index. */
export const NEXT = 0;

export const isOpen = ({ control, count }: LoopOffer) => Atomics.load(control, NEXT) < count;

export type Ending = { result: Packet } | { thrown: Thrown };

/** The `index` of the callback that receives a generator's yields. */
export const YIELDED = -1;

export type Reply =
  | { type: 'callback'; id: number; index: number; args: Packet; answerTo?: number }
  | { type: 'undeliverable'; id: number; thrown: Thrown }
  | { type: 'ended'; id: number; ending: Ending };

/** For whoever made the task, pool or loop with this id. */
export type Mail = Reply | { type: 'loop-failed'; id: number; thrown: Thrown };

export interface Letter {
  number: number;
  mail: Mail;
  /** It is also in a bundle that the thread has yet to open. */
  posted?: boolean;
}

/** Only in browsers, whose threads cannot take a message while they are busy, nor reach each other. */
type BrowserRequest =
  | { type: 'bundle-read' }
  | { type: 'collect'; needed: number[]; tray: Int32Array }
  | { type: 'offer'; offer: LoopOffer }
  | { type: 'listen'; id: number; topic: number }
  | { type: 'unlisten'; id: number }
  | { type: 'emit'; topic: number; event: Packet }
  | { type: 'break-seal'; seal: string }
  | Stop;

/** Without shared memory, each thread has its own copy of a token, and has to be told. */
interface Stop {
  type: 'stop';
  id: number;
  reason: Thrown;
}

/** To the supervisor. Those with an `id` are answered by mail. */
export type Request =
  | { type: 'open'; id: number; settings: PoolSettings }
  | { type: 'close'; id: number; pool: number }
  | Submission
  | { type: 'detach'; task: number }
  | { type: 'online' }
  | { type: 'broken'; thrown: Thrown }
  | { type: 'finished'; ending: Ending }
  | { type: 'joining'; joining: boolean }
  | { type: 'left-loop' }
  | { type: 'deadline'; deadline: number }
  | { type: 'uncaught'; thrown: Thrown; fatal: boolean }
  /** `forChild`: the task that this thread submits next takes it over. */
  | { type: 'lease'; lease: Lease; forChild: boolean }
  | { type: 'forward'; mail: Mail }
  | BrowserRequest;

/** From the supervisor. */
export type Order =
  | Assignment
  | Mail
  | { type: 'exit' }
  | { type: 'bundle'; letters: Letter[] }
  | { type: 'offer'; offer: LoopOffer }
  | Stop;

export function transferOf(message: Request | Order): object[] | undefined {
  if ('args' in message) return message.args.transfer;
  if ('ending' in message) return 'result' in message.ending ? message.ending.result.transfer : undefined;
  if (message.type === 'submit') return transferOf(message.assignment);
  return message.type === 'forward' ? transferOf(message.mail) : undefined;
}
