import { createEngine } from '../workers/jobs/engine/engine.js';
import type { Engine, EngineOptions } from '../workers/jobs/messages/engine.js';

/** Five times V8's own. Later versions have no such flag, and a cheaper compiler to use first. */
const OPTIMISE_LATER = process.versions.v8.startsWith('11.') && '--interrupt-budget=660000';

/** An engine in this process, for a command that is over before most optimised code would repay its compiling. */
export function createShortLivedEngine(options: EngineOptions): Engine {
  const engine = createEngine(options);
  return {
    ...engine,
    start(kind, ...rest) {
      // Not sooner: once a flag has changed, threads that are starting cannot use Node's code cache.
      if (kind === 'align' && OPTIMISE_LATER)
        process.getBuiltinModule('node:v8').setFlagsFromString(OPTIMISE_LATER);
      return engine.start(kind, ...rest);
    },
  };
}
