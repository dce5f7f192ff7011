// A flood of callbacks must not keep the supervisor from hearing of a stop, so their thread waits for it to catch
// up. But the supervisor may be blocked, so not for ever.
import { platform } from '#threads-platform';
import { bellFor, now, park, ringsOf } from './parking.js';
import type { Seals } from './platform/contract.js';
import { Desk, MAX_BACKLOG, type Request } from './protocol.js';

const MAX_WAIT_MS = 1000;

type Send = (request: Request) => void;

function countOnDesk(desk: Int32Array, send: Send): Send {
  const backlog = () => Atomics.load(desk, Desk.backlog);
  return (request) => {
    if (backlog() === MAX_BACKLOG) {
      const bell = bellFor(platform.threadId);
      const until = now() + MAX_WAIT_MS;
      for (let rings = ringsOf(bell); backlog() > MAX_BACKLOG / 2 && now() < until; rings = ringsOf(bell)) {
        park(bell, rings, until);
      }
    }
    send(request);
    Atomics.add(desk, Desk.backlog, 1);
  };
}

/** Without shared memory: a seal follows each batch, and the supervisor breaks it when it gets that far. */
function countBySeals(seals: Seals, send: Send): Send {
  let sent = 0;
  let batch: { seal: string; until: number } | undefined;
  return (request) => {
    send(request);
    if (++sent % MAX_BACKLOG !== 0) return;
    while (batch && now() < batch.until && !seals.isBroken(batch.seal));
    batch = { seal: seals.make(), until: now() + MAX_WAIT_MS };
    send({ type: 'break-seal', seal: batch.seal });
  };
}

/** Makes the function that a thread sends its callbacks with. */
export const pacedSender = (desk: Int32Array, send: Send): Send =>
  platform.seals ? countBySeals(platform.seals, send) : countOnDesk(desk, send);
