import { collectGarbage } from '../../images/collect-garbage.js';
import { Pool } from '../../threads/pool.js';
import { Token } from '../../threads/token.js';
import type { Engine, EngineOptions } from '../../../messages/engine.js';
import { failureOf, type Outcome } from '../../../messages/outcome.js';
import { alignTasks } from '../align/align-job.js';
import { Inspector } from '../view/inspect/inspector.js';
import { KeptPicture } from '../view/kept-picture.js';
import { cacheTasks, FrameCache } from '../../pixels/cache/frame-cache.js';
import { ViewThread } from '../view/view-thread.js';
import { EventQueue } from './event-queue.js';
import { JOB_KINDS, WAITS_FOR_ITS_END } from './job-kinds.js';
import { stopOnAbort } from '../../../messages/stop-on-abort.js';

/** How long a stopped job may take to hand over its last events. A thread inside a codec takes longer. */
const STOP_GRACE_MS = 25;
const stopped = { status: 'stopped' } satisfies Outcome<never>;

/** An engine in the caller's process. Its threads start at once, and keep the process alive only while they work. */
export function createEngine({ threads, memoryBytes, viewing }: EngineOptions = {}): Engine {
  // Terminating a thread inside a codec would not end it any sooner, and could harm the codec.
  const pool = new Pool({ threads, graceMs: Infinity, preload: [cacheTasks, alignTasks] });
  function tidyThreads(): void {
    collectGarbage();
    // It fails only when the pool closes, which frees everything anyway.
    pool.onEveryThread(alignTasks.releaseMemory, []).catch(() => {});
  }
  const cache = new FrameCache(pool, { memoryBytes, viewing, tidyThreads });
  const keptPicture = new KeptPicture();
  const viewThread = new ViewThread();
  const inspector = new Inspector(cache);
  /** The stop function of each job whose code is still running, and the end of that code. */
  const running = new Map<() => void, Promise<unknown>>();
  let closing: Promise<void> | undefined;

  async function close(): Promise<void> {
    for (const stop of running.keys()) stop();
    await Promise.all(running.values());
    await Promise.all([pool.close(), viewThread.close(), inspector.close()]);
    await cache.close();
    keptPicture.replace();
  }

  return {
    start(kind, request, { report, signal } = {}) {
      const token = new Token();
      const events = new EventQueue(report);
      const context = {
        pool,
        token,
        cache,
        keptPicture,
        viewThread,
        inspector,
        report: events.push.bind(events),
      };
      if (closing) token.stop();

      async function work() {
        try {
          const job = await JOB_KINDS[kind]();
          await token.checkAsync();
          const value = await job(context, request);
          return token.stopped ? stopped : { status: 'done' as const, value };
        } catch (error) {
          return token.stopped ? stopped : { status: 'failed' as const, failure: failureOf(error) };
        }
      }

      let stop!: () => void;
      const abandoned = new Promise<typeof stopped>((resolve) => {
        stop = () => {
          token.stop();
          if (running.has(stop) && !WAITS_FOR_ITS_END.has(kind)) setTimeout(resolve, STOP_GRACE_MS, stopped);
        };
      });
      const ended = work().finally(() => running.delete(stop));
      running.set(stop, ended);
      const outcome = Promise.race([ended, abandoned]).finally(() => events.close());
      return stopOnAbort({ outcome, stop, pause: () => token.pause(), resume: () => token.resume() }, signal);
    },
    close: () => (closing ??= close()),
  };
}
