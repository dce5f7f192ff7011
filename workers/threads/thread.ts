import { Worker } from 'node:worker_threads';
import type { Lease } from './packet.js';
import { bellFor, markAlive, markDead, markDying, ring, sharedWords } from './parking.js';
import { ASSIGNED, Desk, IDLE, MAX_BACKLOG } from './protocol.js';
import type { Order, PoolSettings, Request, Submission, WorkerSettings } from './protocol.js';
import type { Token } from './token.js';
import { SupervisorEnd } from './wire.js';

/** The supervisor's record of a task. */
export interface Job extends Submission {
  token: Token;
  /** How many tasks it is nested in. */
  depth: number;
  detached?: boolean;
  /** Counts down to the deadline, and after a stop to the end of the grace period. */
  timer?: NodeJS.Timeout;
  inGrace?: boolean;
  terminated?: boolean;
  afterEnd?: () => void;
}

/** How long a thread that was asked to exit has to flush its output. */
const EXIT_MS = 200;

/** The supervisor's side of one worker thread. */
export class Thread {
  readonly id: number;
  job?: Job;
  online = false;
  joining = false;
  leaving = false;
  /** Given back when the thread dies. */
  leases: Lease[] = [];
  /** The same, for a task that it has not yet submitted. */
  leasesForChild: Lease[] = [];
  retirement?: NodeJS.Timeout;
  readonly #worker: Worker;
  readonly #line: SupervisorEnd;
  readonly #desk = sharedWords(Desk.length);

  constructor(
    settings: PoolSettings,
    /** A pool's permanent threads are numbered. Spare ones are not. */
    readonly seat: number | undefined,
    onRequest: (request: Request) => void,
    onExit: (code: number, cause: unknown) => void,
  ) {
    this.#worker = new Worker(new URL('./worker.js', import.meta.url), {
      name: settings.name,
      workerData: { ...settings, desk: this.#desk } satisfies WorkerSettings,
      resourceLimits: { stackSizeMb: settings.stackSizeMb },
      // Node refuses to start a file with this flag inherited.
      execArgv: process.execArgv.some((flag) => flag.startsWith('--input-type')) ? [] : undefined,
    });
    this.id = this.#worker.threadId;
    this.#line = new SupervisorEnd(this.#worker);
    markAlive(this.id);
    let cause: unknown;
    this.#worker.on('message', (message) => onRequest(this.#line.read(message)));
    this.#worker.on('error', (error) => (cause = error));
    this.#worker.on('exit', (code) => {
      clearTimeout(this.retirement);
      markDead(this.id);
      onExit(code, cause);
    });
  }

  /** The thread whose loop this one is helping with, if any. */
  get helping(): number {
    return Atomics.load(this.#desk, Desk.activity);
  }

  /** Reserves the thread for a task, unless it is helping with a loop. */
  claim(): boolean {
    if (Atomics.compareExchange(this.#desk, Desk.activity, IDLE, ASSIGNED) !== IDLE) return false;
    this.setWanted(false);
    return true;
  }

  unclaim(): void {
    Atomics.store(this.#desk, Desk.activity, IDLE);
  }

  setWanted(wanted: boolean): void {
    Atomics.store(this.#desk, Desk.wanted, Number(wanted));
  }

  post(order: Order): void {
    this.#line.post(order);
    Atomics.add(this.#desk, Desk.orders, 1);
    if (order.type !== 'run') ring(bellFor(this.id));
  }

  callbackPassedOn(): void {
    if (Atomics.sub(this.#desk, Desk.backlog, 1) === MAX_BACKLOG / 2) ring(bellFor(this.id));
  }

  /** Only a thread that someone is waiting for keeps the process alive. */
  updateHold(): void {
    if (this.leaving || (this.job ? !this.job.detached : !this.online)) this.#worker.ref();
    else this.#worker.unref();
  }

  exit(): void {
    if (this.leaving) return;
    if (!this.online) return this.terminate();
    this.leaving = true;
    this.updateHold();
    this.post({ type: 'exit' });
    clearTimeout(this.retirement);
    this.retirement = setTimeout(() => this.terminate(), EXIT_MS);
  }

  terminate(): void {
    this.leaving = true;
    markDying(this.id);
    void this.#worker.terminate();
  }
}
