import type { Pool } from '../threads/pool.js';
import type { Token } from '../threads/token.js';
import type { Report } from '../../messages/events.js';
import type { Inspector } from './view/inspect/inspector.js';
import type { StagedFrames } from './merge/staged-frames.js';
import type { KeptPicture } from './view/kept-picture.js';
import type { FrameStore } from '../pixels/cache/frame-cache.js';
import type { ViewThread } from './view/view-thread.js';

/** What every job works with. A job runs on the engine's event loop, and hands all real work to the pool. */
export interface JobContext {
  pool: Pool;
  token: Token;
  report: Report;
  store: FrameStore;
  staged: StagedFrames;
  keptPicture: KeptPicture;
  viewThread: ViewThread;
  inspector: Inspector;
  memoryBytes: number;
}
