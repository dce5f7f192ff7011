import type { Jobs } from '../../../messages/engine.js';
import { defineModule } from '../../threads/modules.js';
import type { ViewerContext } from '../view/viewer.js';

const tasks = defineModule<typeof import('./write-view.js')>(new URL('./write-view.js', import.meta.url));

export function saveViewJob(
  { pool, token, report, keptPicture }: ViewerContext,
  request: Jobs['save-view']['request'],
): Promise<void> {
  report({ type: 'progress', stage: 'Writing', done: 0 });
  return keptPicture.withPage(request.frame, async (page) =>
    pool.spawn(tasks.writeView, [page, request], { token }),
  );
}
