import type { Endpoint } from 'comlink';
import type { EngineOptions, Jobs } from './engine.js';
import type { JobEvent } from './events.js';
import type { Link } from './link.js';
import type { Outcome } from './outcome.js';

/** What an engine's process answers. The client numbers the jobs. */
export interface EngineService {
  open(options: EngineOptions): void;
  run(job: number, kind: keyof Jobs, request: unknown): Promise<Outcome<unknown>>;
  control(job: number, action: 'stop' | 'pause' | 'resume'): void;
  close(): Promise<void>;
}

/**
 * Events travel beside comlink's calls on the one link, and so stay in order with the outcome. Comlink's
 * own callbacks would need a second port, which a child process cannot be sent.
 */
export type Envelope = { type: 'call'; data: unknown } | { type: 'event'; job: number; event: JobEvent };

/** The link as comlink expects it. A link serves one engine for life, so its listeners stay. */
export function callEndpoint(link: Link): Endpoint {
  return {
    postMessage: (data: unknown) => link.send({ type: 'call', data } satisfies Envelope),
    addEventListener(_type, listener) {
      link.onMessage((message) => {
        if ((message as Envelope).type === 'call') (listener as (event: unknown) => void)(message);
      });
    },
    removeEventListener() {},
  };
}
