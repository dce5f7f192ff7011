// The caller of a loop offers it to the other threads of its pool, and starts on it at once.
import { platform } from '#threads-platform';
import { context, endWork, newId, threadOf } from './context.js';
import { CrashError, decodeThrown, encodeThrown, requireCount } from './errors.js';
import { requireExport, resolve, type Export } from './modules.js';
import { pack, STATE, unpack } from './packet.js';
import { bellFor, isDead, parkUntil, ring, sharedWords } from './parking.js';
import { Board, isOpen, NEXT, type LoopOffer, type Mail, type PoolState } from './protocol.js';
import { spinner } from './spin.js';
import { taskToken, tokenFrom } from './token.js';

// A loop's control words: the next index, whether a helper threw, then the ids of the threads helping.
const FAILED = 1;
const HELPERS = 2;

const spinForHelpers = spinner();

function callBody(body: (...args: unknown[]) => unknown, index: number, args: unknown[]): void {
  if (body(index, ...args) instanceof Promise) throw new TypeError('The body of a loop must be synchronous');
}

/**
 * Calls `body(index, ...args)` for each index below `count`, on this thread and any idle ones of its pool.
 * Blocks, and returns or throws only once no thread is in the body. If several calls throw, one error is kept.
 */
export function parallelFor<Args extends unknown[]>(
  body: Export<(index: number, ...args: Args) => unknown>,
  count: number,
  args: NoInfer<Args>,
): void {
  requireExport(body);
  shareLoop(body, count, args, [body.url]);
}

export function shareLoop(body: Export<unknown>, count: number, args: unknown[], urls: string[]): void {
  requireCount('count', count, 0);
  const run = resolve(body);
  const token = taskToken();
  const { pool, siblings } = context;
  if (!pool || !siblings || count < 2) {
    for (let index = 0; index < count; index++) {
      token?.check();
      callBody(run, index, args);
    }
    return;
  }

  // Offers to a busy thread would pile up. Their callers repeat them when it is free.
  siblings.dropOffers();
  const control = sharedWords(HELPERS + pool.threads);
  const offer = { id: newId(), target: body, urls, count, args: pack(args), token: token?.[STATE], control };
  let offeredAt;
  try {
    while (isOpen(offer)) {
      token?.check();
      const vacancies = Atomics.load(pool.board, Board.vacancies);
      if (vacancies !== offeredAt) {
        offeredAt = vacancies;
        siblings.postMessage(offer);
        Atomics.add(pool.board, Board.offers, 1);
      }
      const index = Atomics.add(control, NEXT, 1);
      if (index < count) callBody(run, index, args);
    }
  } finally {
    Atomics.store(control, NEXT, count);
    waitForHelpers(control);
  }
  throwHelpersFailure(offer);
}

function waitForHelpers(control: Int32Array): void {
  const haveLeft = () => {
    for (let place = HELPERS; place < control.length; place++) {
      const helper = Atomics.load(control, place);
      if (helper !== 0 && !isDead(helper)) return false;
    }
    return true;
  };
  if (!spinForHelpers(haveLeft)) parkUntil(bellFor(platform.threadId), haveLeft);
}

function throwHelpersFailure({ id, control, target }: LoopOffer): void {
  if (Atomics.load(control, FAILED)) {
    parkUntil(bellFor(platform.threadId), () => {
      context.link?.readMail([id]);
      return context.loopFailures.has(id) || isDead(Atomics.load(control, FAILED));
    });
    context.link?.readMail([id]);
    const thrown = context.loopFailures.get(id);
    context.loopFailures.delete(id);
    if (thrown) throw decodeThrown(thrown);
  }
  for (let place = FAILED; place < control.length; place++) {
    const helper = Atomics.load(control, place);
    if (helper !== 0 && isDead(helper)) throw new CrashError(`A thread died while running ${target.name}`);
  }
}

/** Takes indices of another thread's loop until none is left, it is paused, or `isWanted` elsewhere. */
export function helpWith(offer: LoopOffer, pool: PoolState, isWanted: () => boolean): void {
  const { id, control, count } = offer;
  let place = HELPERS;
  while (place < control.length && Atomics.compareExchange(control, place, 0, platform.threadId) !== 0)
    place++;
  if (place === control.length) return;
  const caller = threadOf(id);
  const token = (context.token = offer.token && tokenFrom(offer.token));
  try {
    const run = resolve(offer.target);
    const args = unpack(offer.args) as unknown[];
    while (!token?.stopped && !token?.paused && !isWanted() && !isDead(caller)) {
      const index = Atomics.add(control, NEXT, 1);
      if (index >= count) return;
      callBody(run, index, args);
    }
    Atomics.add(pool.board, Board.vacancies, 1);
  } catch (error) {
    Atomics.store(control, NEXT, count);
    if (Atomics.compareExchange(control, FAILED, 0, platform.threadId) === 0) {
      const mail: Mail = { type: 'loop-failed', id, thrown: encodeThrown(error) };
      context.link?.send({ type: 'forward', mail });
    }
  } finally {
    endWork();
    Atomics.store(control, place, 0);
    ring(bellFor(caller));
  }
}
