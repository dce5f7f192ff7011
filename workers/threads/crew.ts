import { platform } from '#threads-platform';
import {
  ClosedError,
  CrashError,
  encodeThrown,
  StoppedError,
  TerminatedError,
  type Thrown,
} from './errors.js';
import { release, STATE } from './packet.js';
import { backgroundTimer, LONGEST_TIMER_MS, now } from './parking.js';
import { isOpen, transferOf, type Ending, type PoolSettings, type Request } from './protocol.js';
import { Thread, type Job } from './thread.js';
import { explainStop, stopErrorOf, tokenFrom } from './token.js';

/** How long a spare thread stays after its last task. */
const SPARE_IDLE_MS = 500;

interface CrewEvents {
  request(request: Request, from: Thread): void;
  /** Every thread is online, or one could not start. */
  opened(ending: Ending): void;
  ended(job: Job, ending: Ending, thread?: Thread): void;
  threadGone(thread: Thread): void;
  closed(): void;
}

export const NOTHING: Ending = { result: { value: undefined } };
export const failure = (error: unknown): Ending => ({ thrown: encodeThrown(error) });

export const closedError = (task: string) =>
  new ClosedError(`Cannot run ${task}: its pool or service has ended`);

/** The supervisor's side of a pool: its threads and its queue. */
export class Crew {
  readonly threads = new Set<Thread>();
  #queue: Job[] = [];
  readonly #hold = platform.keepAlive(
    setInterval(() => {}, LONGEST_TIMER_MS),
    false,
  );
  #opened = false;
  /** Once closing: what tasks that cannot run any more are told. */
  #refusal?: Ending;
  /** A solo task ends only when its thread has gone. */
  #lastWords?: () => void;

  constructor(
    private readonly settings: PoolSettings,
    private readonly events: CrewEvents,
  ) {
    for (let seat = 0; seat < settings.pool.threads; seat++) this.#startThread(seat);
  }

  get jobs(): Job[] {
    return [...[...this.threads].flatMap(({ job }) => job ?? []), ...this.#queue];
  }

  submit(job: Job): void {
    if (this.#refusal) return this.#end(job, failure(closedError(job.assignment.name)));
    // Deepest first, so that a tree of joins needs threads for its depth and not for its breadth.
    const place = this.#queue.findLastIndex(({ depth }) => depth >= job.depth) + 1;
    this.#queue.splice(place, 0, job);
    if (job.token.stopped) return this.review();
    this.#watchDeadline(job);
    this.dispatch();
    if (this.#queue[place] !== job) return;
    try {
      // The caller may change its arguments while the task waits.
      job.assignment.args = structuredClone(job.assignment.args, {
        transfer: transferOf(job) as ArrayBuffer[],
      });
    } catch (error) {
      this.#queue.splice(place, 1);
      this.updateHold();
      this.#end(job, failure(error));
    }
  }

  /** Acts on tokens that have changed. */
  review(): void {
    const queue = this.#queue;
    const stopped = new Set(queue.filter(({ token }) => token.stopped));
    this.#queue = queue.filter((job) => !stopped.has(job));
    for (const job of stopped) this.#end(job, failure(stopErrorOf(job.token)));
    for (const thread of this.threads) if (thread.job?.token.stopped) this.#startGrace(thread, thread.job);
    this.dispatch();
  }

  dispatch(): void {
    for (let place = 0; place < this.#queue.length;) {
      const job = this.#queue[place]!;
      if (!this.#hasRoomFor(job)) break;
      const thread = job.token.paused ? undefined : this.#claimThread(job);
      if (thread) this.#assign(this.#queue.splice(place, 1)[0]!, thread);
      else if (job.seat === undefined && !job.token.paused) break;
      else place++;
    }
    this.updateHold();
    // While closing, a helper stays wanted, or it would never say that it has left its loop.
    if (this.#queue.length === 0 && !this.#refusal)
      for (const thread of this.threads) thread.setWanted(false);
  }

  /** A queued task keeps the process alive, even if no thread does. */
  updateHold(): void {
    platform.keepAlive(
      this.#hold,
      this.#queue.some(({ detached }) => !detached),
    );
  }

  /** Stops every task, and ends each thread as it becomes free. */
  close(refusal = failure(new StoppedError('stop', `${this.settings.name} has been closed`))): void {
    this.#refusal ??= refusal;
    clearInterval(this.#hold);
    for (const job of this.#queue.splice(0)) this.#end(job, this.#refusal);
    for (const thread of this.threads) {
      if (thread.job) thread.job.token.stop();
      else if (this.#recall(thread)) thread.exit();
    }
  }

  /** A thread that is joining gives up its place, but only to nested tasks: those cannot wait for ever. */
  #hasRoomFor(job: Job): boolean {
    if (job.whenReady && !this.#opened) return false;
    const lends = job.depth > 0 && !this.settings.solo;
    let busy = 0;
    for (const thread of this.threads) if (thread.job && !(lends && thread.joining)) busy++;
    return busy < this.settings.pool.threads;
  }

  #claimThread({ seat, depth }: Job): Thread | undefined {
    const free: Thread[] = [];
    for (const thread of this.threads) {
      if (thread.job || thread.leaving || thread.joining || (seat !== undefined && seat !== thread.seat))
        continue;
      if (thread.online && thread.claim()) return thread;
      free.push(thread);
    }
    if (free.length > 0) return free.find((thread) => this.#recall(thread));
    if (depth === 0 || seat !== undefined || this.settings.solo) return undefined;
    const spare = this.#startThread();
    spare.claim();
    return spare;
  }

  /** Asks a thread to leave the loop that it is helping with. True if it has, and is now claimed. */
  #recall(thread: Thread): boolean {
    thread.setWanted(true);
    return thread.claim();
  }

  #assign(job: Job, thread: Thread): void {
    try {
      thread.assign(job.assignment);
    } catch (error) {
      thread.unclaim();
      return this.#end(job, failure(error));
    }
    job.assignment.args = { value: undefined };
    thread.job = job;
    thread.updateHold();
    clearTimeout(thread.retirement);
  }

  #end(job: Job, ending: Ending, thread?: Thread): void {
    clearTimeout(job.timer);
    const announce = () => this.events.ended(job, ending, thread);
    if (this.settings.solo !== 'task' || this.threads.size === 0) return announce();
    this.#lastWords = announce;
    this.close();
  }

  #watchDeadline(job: Job): void {
    const left = job.token[STATE].deadline - now();
    if (left === Infinity) return;
    const look = () => (job.token.stopped ? this.review() : this.#watchDeadline(job));
    job.timer = backgroundTimer(left, look);
  }

  #moveDeadline(job: Job, deadline: number): void {
    job.token = tokenFrom({ flags: job.token[STATE].flags, deadline });
    if (job.inGrace) return;
    clearTimeout(job.timer);
    this.#watchDeadline(job);
  }

  #startGrace(thread: Thread, job: Job): void {
    thread.tellOfStop(job);
    const graceMs = job.graceMs ?? this.settings.graceMs;
    if (job.inGrace || graceMs > LONGEST_TIMER_MS) return;
    job.inGrace = true;
    clearTimeout(job.timer);
    job.timer = setTimeout(() => {
      if (thread.helping >= 0) return; // It has finished, and its result is on the way.
      job.terminated = true;
      thread.terminate();
      this.#terminateHelpers(thread);
    }, graceMs);
  }

  #terminateHelpers(caller: Thread): void {
    for (const thread of this.threads) {
      if (thread.helping !== caller.id || thread.leaving) continue;
      thread.terminate();
      this.#terminateHelpers(thread);
    }
  }

  #startThread(seat?: number): Thread {
    const thread: Thread = new Thread(
      this.settings,
      seat,
      (request) => this.#hear(request, thread),
      (code, cause) => this.#bury(thread, code, cause),
    );
    this.threads.add(thread);
    return thread;
  }

  #hear(request: Request, thread: Thread): void {
    if (request.type === 'online') {
      thread.online = true;
      thread.updateHold();
      if ([...this.threads].every(({ online }) => online)) this.#open(NOTHING);
    } else if (request.type === 'broken') this.#break(request.thrown, thread);
    else if (request.type === 'finished') this.#finish(thread, request.ending);
    else if (request.type === 'joining') thread.joining = request.joining;
    else if (request.type === 'deadline') this.#moveDeadline(thread.job!, request.deadline);
    else if (request.type === 'offer') {
      for (const other of this.threads)
        if (other !== thread && isOpen(request.offer)) other.offer(request.offer);
    } else if (request.type === 'left-loop') {
      if (this.#refusal && !thread.job) thread.exit();
    } else return this.events.request(request, thread);
    this.dispatch();
  }

  #open(ending: Ending): void {
    if (!this.#opened) this.events.opened(ending);
    this.#opened = true;
  }

  #break(thrown: Thrown, thread: Thread): void {
    this.#open({ thrown });
    this.close({ thrown });
    this.#finish(thread, { thrown });
  }

  #finish(thread: Thread, ending: Ending): void {
    const { job } = thread;
    if (!job || job.terminated) return;
    thread.job = undefined;
    if (this.#refusal) thread.exit();
    else if (thread.seat === undefined) this.#retireLater(thread);
    this.#end(job, ending, thread);
    thread.updateHold();
  }

  #retireLater(thread: Thread): void {
    const retire = () => (thread.claim() ? thread.exit() : this.#retireLater(thread));
    thread.retirement = backgroundTimer(SPARE_IDLE_MS, retire);
  }

  #bury(thread: Thread, code: number, cause: unknown): void {
    this.threads.delete(thread);
    [...thread.leases, ...thread.leasesForChild].forEach(release);
    const { job } = thread;
    const name = job?.assignment.name ?? this.settings.name;
    const how = cause instanceof Error ? cause.message : `it exited with code ${code}`;
    const crash = new CrashError(`The thread of ${name} died: ${how}`, cause === undefined ? {} : { cause });
    if (job?.terminated) {
      const message = `${name} ignored its token, so its thread was terminated`;
      const error = new TerminatedError(stopErrorOf(job.token).reason, message);
      this.#end(job, failure(explainStop(error, job.token)), thread);
    } else if (job) this.#end(job, failure(crash), thread);

    // A thread that cannot even start would be replaced for ever.
    if (this.settings.solo || (!thread.online && !thread.leaving)) {
      this.#open(failure(crash));
      this.close(failure(crash));
    }
    if (!this.#refusal && thread.seat !== undefined) this.#startThread(thread.seat);
    this.#lastWords?.();
    this.events.threadGone(thread);
    if (this.threads.size === 0 && this.#refusal) {
      this.#open(this.#refusal);
      return this.events.closed();
    }
    if (this.settings.graceMs <= LONGEST_TIMER_MS) {
      backgroundTimer(this.settings.graceMs, () => this.#terminateHelpers(thread));
    }
    this.dispatch();
  }
}
