import { wrap } from 'comlink';
import type { Engine, EngineOptions, Jobs } from '../../messages/engine.js';
import type { Report } from '../../messages/events.js';
import type { Link } from '../../messages/link.js';
import { failureOf, type Outcome } from '../../messages/outcome.js';
import { callEndpoint, type EngineService, type Envelope } from '../../messages/engine-protocol.js';
import { stopOnAbort } from '../../messages/stop-on-abort.js';

/**
 * The engine at the other end of a link. If its process dies, every pending and later job fails with a
 * `crash`: no call hangs.
 */
export function connectEngine(link: Link, options: EngineOptions = {}): Engine {
  const service = wrap<EngineService>(callEndpoint(link));
  const pending = new Map<number, { report?: Report; settle(outcome: Outcome<unknown>): void }>();
  let lastJob = 0;
  /** How jobs end once the engine is closed or dead. */
  let ending: Outcome<never> | undefined;

  const gone = new Promise<void>((resolve) => {
    link.onClose((message) => {
      ending ??= { status: 'failed', failure: { kind: 'crash', message } };
      for (const job of pending.values()) job.settle(ending);
      resolve();
    });
  });
  link.onMessage((message) => {
    const envelope = message as Envelope;
    if (envelope.type === 'event') pending.get(envelope.job)?.report?.(envelope.event);
  });
  void service.open(options);

  return {
    start(kind, request, { report, signal } = {}) {
      const job = ++lastJob;
      const outcome = new Promise<Outcome<unknown>>((resolve) => {
        if (ending) return resolve(ending);
        if (signal?.aborted) return resolve({ status: 'stopped' });
        const settle = (ended: Outcome<unknown>) => {
          pending.delete(job);
          resolve(ended);
        };
        pending.set(job, { report, settle });
        service
          .run(job, kind, request)
          .then(settle, (error: unknown) => settle({ status: 'failed', failure: failureOf(error) }));
      }) as Promise<Outcome<Jobs[typeof kind]['value']>>;
      const control = (action: Parameters<EngineService['control']>[1]) => () => {
        if (pending.has(job)) void service.control(job, action);
      };
      const handle = { outcome, stop: control('stop'), pause: control('pause'), resume: control('resume') };
      return stopOnAbort(handle, signal);
    },

    close() {
      if (!ending) void service.close();
      ending ??= { status: 'stopped' };
      return gone;
    },
  };
}
