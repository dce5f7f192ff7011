// What an idle thread of a pool does with the loops that its siblings offer.
import { platform } from '#threads-platform';
import { loadPart, missingFor } from './built-in.js';
import { context, threadOf } from './context.js';
import { helpWith } from './loop.js';
import { Board, Desk, IDLE, isOpen, type LoopOffer, type Request, type WorkerSettings } from './protocol.js';
import { spinner } from './spin.js';

/** Joins the pool's threads, and returns the function that takes an offer. */
export function joinSiblings({ pool, desk }: WorkerSettings, send: (request: Request) => void) {
  const spinForOffer = spinner();
  const isWanted = () => Atomics.load(desk, Desk.wanted) === 1;
  const isFree = () => !isWanted() && Atomics.load(desk, Desk.activity) === IDLE;
  const line = platform.openPartyLine?.(`stillstack.threads.${pool.id}`, (offer) =>
    helpWhileOffered(offer as LoopOffer),
  );
  const nextOffer = () => line?.take()?.message as LoopOffer | undefined;

  function consider(offer: LoopOffer): void {
    if (!isOpen(offer)) return;
    const missing = missingFor(offer);
    if (missing.length > 0) {
      // If a module will not load here, the caller does the work alone.
      Promise.all(missing.map(loadPart)).then(
        () => consider(offer),
        () => {},
      );
    } else if (
      !isWanted() &&
      Atomics.compareExchange(desk, Desk.activity, IDLE, threadOf(offer.id)) === IDLE
    ) {
      helpWith(offer, pool, isWanted);
      Atomics.store(desk, Desk.activity, IDLE);
      if (isWanted()) send({ type: 'left-loop' });
    }
  }

  /** Loops tend to come in quick succession, so look out for the next before going back to sleep. */
  function helpWhileOffered(first: LoopOffer): void {
    for (let offer: LoopOffer | undefined = first; offer;) {
      consider(offer);
      if (!isFree() || missingFor(offer).length > 0) return;
      const offers = Atomics.load(pool.board, Board.offers);
      offer = nextOffer();
      if (offer) continue;
      spinForOffer(() => Atomics.load(pool.board, Board.offers) !== offers);
      offer = nextOffer();
    }
  }

  context.siblings = {
    postMessage: (offer) => (line ? line.post(offer) : send({ type: 'offer', offer })),
    dropOffers() {
      while (nextOffer());
    },
  };
  Atomics.add(pool.board, Board.vacancies, 1);
  return consider;
}
