import type { Report } from '../../messages/events.js';
import type { FrameCache } from '../pixels/cache/frame-cache.js';
import type { Pool } from '../threads/pool.js';
import type { Token } from '../threads/token.js';

/** What every job works with. A job runs on the engine's event loop, and hands all real work to the pool. */
export interface JobContext {
  pool: Pool;
  token: Token;
  report: Report;
  cache: FrameCache;
}
