import { expose } from 'comlink';
import type { Engine, JobHandle } from '../../../messages/engine.js';
import type { Link } from '../../../messages/link.js';
import { createEngine } from './engine.js';
import { callEndpoint, type EngineService, type Envelope } from '../../../messages/engine-protocol.js';

const CLOSE_GRACE_MS = 200;

/** Answers a client until it closes the engine or dies, and then ends this process. */
export function serveEngine(link: Link): void {
  const jobs = new Map<number, JobHandle<unknown>>();
  let engine: Engine | undefined;

  async function close(): Promise<void> {
    // An orderly exit waits for a codec that is in the middle of a file, which can take seconds.
    setTimeout(() => process.kill(process.pid, 'SIGKILL'), CLOSE_GRACE_MS);
    await engine?.close();
    process.exit(0);
  }

  const service: EngineService = {
    open(options) {
      engine = createEngine(options);
    },
    async run(job, kind, request) {
      const handle = engine!.start(kind, request as never, {
        report: (event) => link.send({ type: 'event', job, event } satisfies Envelope),
      });
      jobs.set(job, handle);
      return handle.outcome.finally(() => jobs.delete(job));
    },
    control: (job, action) => jobs.get(job)?.[action](),
    close,
  };
  expose(service, callEndpoint(link));
  link.onClose(() => void close());
}
