// All that differs between Node and a browser. package.json maps `#threads-platform` to one of the two adapters.

export type Timer = ReturnType<typeof setTimeout>;
export type Content = Uint8Array<ArrayBuffer>;

export interface Port {
  postMessage(message: unknown, transfer?: object[]): void;
}

export interface ThreadStart {
  name: string;
  /** Becomes the `data` of the thread's `Home`. */
  data: unknown;
  stackSizeMb?: number;
  maxHeapMb?: number;
  onMessage(message: unknown): void;
  /** Once the thread can touch shared memory no more. */
  onExit(code: number, cause: unknown): void;
}

/** A thread, from outside. */
export interface ThreadHandle extends Port {
  id: number;
  keepAlive(keep: boolean): void;
  terminate(): void;
}

/** A thread, from inside. */
export interface Home extends Port {
  data: unknown;
  /** Messages are kept until this is called. */
  listen(hear: (message: unknown) => void): void;
  /** The next message, without the event loop. Browsers cannot do this. */
  take?(): { message: unknown } | undefined;
  /** Runs a task, so that what it sets going can be traced to it. */
  runAs(task: number, run: () => void): void;
  /** `task` is the one that is to blame, if that is known. */
  onUncaught(hear: (error: unknown, task: number | undefined) => void): void;
  /** Only where nothing runs after an exit. */
  onExit?(lastAct: () => void): void;
  exit(code: number): void;
}

/** Reaches every other line of the same name, with no help from the supervisor. */
export interface PartyLine {
  post(message: unknown): void;
  take(): { message: unknown } | undefined;
  close(): void;
}

/** A bit that one thread can set and a busy one can read, without shared memory. */
export interface Seals {
  make(): string;
  break(seal: string): void;
  /** Slow. */
  isBroken(seal: string): boolean;
}

export interface Platform {
  /** On the runtime's own threads, valid once `enterThread` has resolved. */
  readonly threadId: number;
  readonly hasSharedMemory: boolean;
  /** False on a page, which may not call `Atomics.wait`. */
  readonly canSleep: boolean;
  /** How long a terminated thread may go on running. */
  readonly dyingMs: number;
  cores(): number;
  /** Milliseconds on a monotonic clock that all threads share. */
  now(): number;
  nextTurn(): Promise<void>;
  keepAlive(timer: Timer, keep: boolean): Timer;
  warn(warning: Error): void;
  /** The one buffer of this name, which the threads that are started later have too. */
  commonBuffer(name: string, bytes: number): ArrayBufferLike;
  toBytes(value: unknown): Uint8Array;
  fromBytes(bytes: Uint8Array): unknown;
  urlOfPath(path: string): string;
  importModule(url: string): Promise<Record<string, unknown>>;
  requireModule(url: string): Record<string, unknown>;
  startThread(start: ThreadStart): ThreadHandle;
  enterThread(): Promise<Home>;
  /** Only where a message can be taken without the event loop. */
  openPartyLine?(name: string, hear?: (message: unknown) => void): PartyLine;
  /** What this revision of `rewrite` gives for these bytes, now or at an earlier time. Only where there is a disk. */
  cached?(original: Content, rewrite: (bytes: Content) => Content, revision: number): Content;
  /** Only without shared memory. */
  seals?: Seals;
}

export const ENTRY_ADVICE =
  'With esbuild, add the entry point stillstack-worker=stillstack/threads/worker. With Vite, add the plugin stillstack/vite';
