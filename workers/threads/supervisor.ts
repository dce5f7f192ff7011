import { platform } from '#threads-platform';
import { context, deliver, threadOf } from './context.js';
import { closedError, Crew, failure, NOTHING } from './crew.js';
import { decodeThrown, isStopped } from './errors.js';
import { release, STATE, type Lease, type Packet } from './packet.js';
import { isDead, nextRing, ringsOf, TOKEN_BELL } from './parking.js';
import type { Ending, Mail, PoolSettings, Request, Submission } from './protocol.js';
import type { Job, Thread } from './thread.js';
import { stopBecause, tokenFrom } from './token.js';

const pools = new Map<number, { crew: Crew; solo: PoolSettings['solo']; closers: number[] }>();
/** The unfinished tasks that were spawned on each worker thread. */
const children = new Map<number, Set<Job>>();
/** In a browser: the topic of each listener to a broadcast. */
const listeners = new Map<number, number>();
let watching = false;

function findThread(id: number): Thread | undefined {
  for (const { crew } of pools.values())
    for (const thread of crew.threads) if (thread.id === id) return thread;
  return undefined;
}

function forward(mail: Mail): void {
  const to = threadOf(mail.id);
  if (to === platform.threadId) deliver(mail);
  else findThread(to)?.mail(mail);
}

const answer = (id: number, ending: Ending) => forward({ type: 'ended', id, ending });

async function watchTokens(): Promise<void> {
  if (watching) return;
  watching = true;
  for (let rings = ringsOf(TOKEN_BELL); pools.size > 0;) {
    await nextRing(TOKEN_BELL, rings);
    rings = ringsOf(TOKEN_BELL);
    for (const { crew } of pools.values()) crew.review();
  }
  watching = false;
}

/** Stops the tasks that were spawned on a thread, and calls back once they have ended. */
function stopChildren(thread: Thread, done = () => {}): void {
  const running = [...(children.get(thread.id) ?? [])].filter(({ detached }) => !detached);
  children.delete(thread.id);
  let left = running.length;
  if (left === 0) return done();
  for (const child of running) {
    child.afterEnd = () => --left === 0 && done();
    child.token.stop();
  }
}

function end(job: Job, ending: Ending, thread?: Thread): void {
  const { id, leases, lasting } = job.assignment;
  if (job.scope && 'thrown' in ending && !isStopped(decodeThrown(ending.thrown))) tokenFrom(job.scope).stop();
  if (lasting && thread && !isDead(thread.id)) thread.leases.push(...leases);
  else leases.forEach(release);
  const announce = () => {
    children.get(threadOf(id))?.delete(job);
    answer(id, ending);
    job.afterEnd?.();
  };
  if (thread) stopChildren(thread, announce);
  else announce();
}

function open(id: number, settings: PoolSettings): void {
  const closers: number[] = [];
  const crew = new Crew(settings, {
    request: supervise,
    opened: (ending) => answer(id, ending),
    ended: end,
    threadGone(thread) {
      stopChildren(thread);
      for (const listener of listeners.keys())
        if (threadOf(listener) === thread.id) listeners.delete(listener);
      for (const [pool, { crew, solo }] of pools)
        if (threadOf(pool) === thread.id && solo !== 'task') crew.close();
    },
    closed() {
      pools.delete(settings.pool.id);
      for (const closer of closers) answer(closer, NOTHING);
    },
  });
  pools.set(settings.pool.id, { crew, solo: settings.solo, closers });
  void watchTokens();
}

function submit(submission: Submission, from?: Thread): void {
  if (from) from.leasesForChild = [];
  if (submission.followsParent && from?.job)
    submission.assignment.token.flags.push(...from.job.token[STATE].flags);
  const depth = from ? (from.job?.depth ?? 0) + 1 : 0;
  const job: Job = Object.assign(submission, { token: tokenFrom(submission.assignment.token), depth });
  const crew = pools.get(job.pool)?.crew;
  if (!crew) return end(job, failure(closedError(job.assignment.name)));
  if (from) children.set(from.id, (children.get(from.id) ?? new Set()).add(job));
  crew.submit(job);
}

function keepLease(lease: Lease, forChild: boolean, from: Thread): void {
  (forChild ? from.leasesForChild : (from.job?.assignment ?? from).leases).push(lease);
}

function detach(id: number): void {
  for (const { crew } of pools.values()) {
    for (const job of crew.jobs) if (job.assignment.id === id) job.detached = true;
    for (const thread of crew.threads) thread.updateHold();
    crew.updateHold();
  }
}

function stop(id: number, reason: unknown): void {
  for (const { crew } of pools.values())
    for (const job of crew.jobs) if (job.assignment.id === id) stopBecause(job.token, reason);
}

function emit(topic: number, event: Packet): void {
  for (const [id, wanted] of listeners) {
    if (wanted !== topic) continue;
    const args = threadOf(id) === platform.threadId ? structuredClone(event) : event;
    forward({ type: 'callback', id, index: 0, args });
  }
}

function close(id: number, poolId: number): void {
  const pool = pools.get(poolId);
  if (!pool) return answer(id, NOTHING);
  pool.closers.push(id);
  pool.crew.close();
}

function supervise(request: Request, from?: Thread): void {
  if (request.type === 'submit') submit(request, from);
  else if (request.type === 'open') open(request.id, request.settings);
  else if (request.type === 'close') close(request.id, request.pool);
  else if (request.type === 'detach') detach(request.task);
  else if (request.type === 'stop') stop(request.id, decodeThrown(request.reason));
  else if (request.type === 'listen') listeners.set(request.id, request.topic);
  else if (request.type === 'unlisten') listeners.delete(request.id);
  else if (request.type === 'emit') emit(request.topic, request.event);
  else if (request.type === 'lease') keepLease(request.lease, request.forChild, from!);
  else if (request.type === 'forward') {
    if (request.mail.type === 'callback') from?.callbackPassedOn();
    forward(request.mail);
  }
}

/** Reaches the supervisor from any thread. */
export function send(request: Request): void {
  if (context.link) context.link.send(request);
  else supervise(request);
}
