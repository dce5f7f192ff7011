import { platform } from '#threads-platform';
import { decodeThrown, encodeThrown } from './errors.js';
import { Outbox } from './outbox.js';
import type { Lease } from './packet.js';
import { bellFor, markAlive, markDead, markDying, ring, sharedWords } from './parking.js';
import type { ThreadHandle, Timer } from './platform/contract.js';
import { ASSIGNED, Desk, IDLE, MAX_BACKLOG } from './protocol.js';
import type {
  Assignment,
  LoopOffer,
  Mail,
  Order,
  PoolSettings,
  Request,
  Submission,
  WorkerSettings,
} from './protocol.js';
import { stopErrorOf, type Token } from './token.js';
import { warn } from './warnings.js';
import { SupervisorEnd } from './wire.js';

/** The supervisor's record of a task. */
export interface Job extends Submission {
  token: Token;
  /** How many tasks it is nested in. */
  depth: number;
  detached?: boolean;
  /** Counts down to the deadline, and after a stop to the end of the grace period. */
  timer?: Timer;
  inGrace?: boolean;
  toldOfStop?: boolean;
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
  retirement?: Timer;
  readonly #worker: ThreadHandle;
  readonly #line: SupervisorEnd;
  readonly #desk = sharedWords(Desk.length);
  readonly #outbox?: Outbox;
  /** Serves one task after another, until one of them is stopped. */
  #seal?: string;
  #fatalError?: unknown;

  constructor(
    private readonly settings: PoolSettings,
    /** A pool's permanent threads are numbered. Spare ones are not. */
    readonly seat: number | undefined,
    private readonly onRequest: (request: Request) => void,
    onExit: (code: number, cause: unknown) => void,
  ) {
    this.#worker = platform.startThread({
      ...settings,
      data: { ...settings, desk: this.#desk } satisfies WorkerSettings,
      onMessage: (message) => this.#hear(this.#line.read(message as Request)),
      onExit: (code, cause) => {
        clearTimeout(this.retirement);
        this.#breakSeal();
        markDead(this.id);
        onExit(code, this.#fatalError ?? cause);
      },
    });
    this.id = this.#worker.id;
    this.#line = new SupervisorEnd(this.#worker);
    if (platform.hasSharedMemory && !platform.openPartyLine)
      this.#outbox = new Outbox(this.#desk, this.#worker.postMessage);
    markAlive(this.id);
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

  assign(assignment: Assignment): void {
    assignment.seal = this.#seal ??= platform.seals?.make();
    this.#post(assignment);
  }

  mail(mail: Mail): void {
    if (this.#outbox) this.#outbox.add(mail);
    else this.#post(mail);
    ring(bellFor(this.id));
  }

  /** Offers to a busy thread would pile up. Their callers repeat them when it is free. */
  offer(offer: LoopOffer): void {
    if (this.helping !== ASSIGNED) this.#post({ type: 'offer', offer });
  }

  /** Without shared memory: a task that waits hears the message, and a busy one finds the seal broken. */
  tellOfStop(job: Job): void {
    if (!platform.seals || job.toldOfStop) return;
    const { reason, cause } = stopErrorOf(job.token);
    if (reason === 'deadline') return;
    job.toldOfStop = true;
    this.#post({ type: 'stop', id: job.assignment.id, reason: encodeThrown(cause) });
    this.#breakSeal();
  }

  callbackPassedOn(): void {
    if (Atomics.sub(this.#desk, Desk.backlog, 1) === MAX_BACKLOG / 2) ring(bellFor(this.id));
  }

  /** Only a thread that someone is waiting for keeps the process alive. */
  updateHold(): void {
    this.#worker.keepAlive(this.leaving || (this.job ? !this.job.detached : !this.online));
  }

  exit(): void {
    if (this.leaving) return;
    if (!this.online) return this.terminate();
    this.leaving = true;
    this.updateHold();
    this.#post({ type: 'exit' });
    clearTimeout(this.retirement);
    this.retirement = setTimeout(() => this.terminate(), EXIT_MS);
  }

  terminate(): void {
    this.leaving = true;
    markDying(this.id);
    this.#worker.terminate();
  }

  #post(order: Order): void {
    this.#line.post(order);
    Atomics.add(this.#desk, Desk.orders, 1);
  }

  #breakSeal(): void {
    if (this.#seal) platform.seals!.break(this.#seal);
    this.#seal = undefined;
  }

  #hear(request: Request): void {
    // The thread has marked only its own copy of the desk.
    if (request.type === 'finished' && !platform.hasSharedMemory) this.unclaim();
    if (request.type === 'bundle-read') this.#outbox!.bundleRead();
    else if (request.type === 'collect') this.#outbox!.collect(request.needed, request.tray);
    else if (request.type === 'break-seal') platform.seals!.break(request.seal);
    else if (request.type === 'uncaught') this.#hearUncaught(decodeThrown(request.thrown), request.fatal);
    else this.onRequest(request);
  }

  #hearUncaught(cause: unknown, fatal: boolean): void {
    const what =
      cause instanceof Error ? cause.message : typeof cause === 'object' ? 'see its cause' : String(cause);
    if (fatal) this.#fatalError = cause;
    else warn(`${this.settings.name} goes on after an uncaught error on its thread: ${what}`, cause);
  }
}
