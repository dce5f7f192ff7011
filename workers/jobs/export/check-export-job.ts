import { defineModule } from '../../threads/modules.js';
import type { JobContext } from '../job-context.js';
import type { Jobs } from '../../../messages/engine.js';

const tasks = defineModule<typeof import('./check-export.js')>(new URL('./check-export.js', import.meta.url));

/** On a thread, since reading a RAW file's header takes a decoder. */
export async function checkExportJob(
  { pool, token }: JobContext,
  request: Jobs['check-export']['request'],
): Promise<string[]> {
  return pool.spawn(tasks.checkExport, [request], { token });
}
