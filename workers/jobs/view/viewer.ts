import type { JobContext } from '../job-context.js';
import type { Inspector } from './inspect/inspector.js';
import type { KeptPicture } from './kept-picture.js';
import type { ViewThread } from './view-thread.js';

/** What the jobs that serve a window work with. */
export interface ViewerContext extends JobContext {
  keptPicture: KeptPicture;
  viewThread: ViewThread;
  inspector: Inspector;
}
