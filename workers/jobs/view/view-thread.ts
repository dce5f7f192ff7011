import { defineModule } from '../../threads/modules.js';
import type { Token } from '../../threads/token.js';
import type { ViewImage } from '../../../messages/view.js';
import { SideThread } from './side-thread.js';

type Tasks = typeof import('./view-tasks.js');

const tasks = defineModule<Tasks>(new URL('./view-tasks.js', import.meta.url));
const TIDY_DELAY_MS = 500;

export class ViewThread extends SideThread {
  constructor() {
    // Until it collects its garbage, the thread keeps every frame that it has seen in memory.
    super('The view thread', { afterMs: TIDY_DELAY_MS, run: (pool) => pool.spawn(tasks.collectGarbage, []) });
  }

  async draw(args: Parameters<Tasks['drawView']>, token: Token): Promise<ViewImage> {
    return await this.use().spawn(tasks.drawView, args, { token });
  }
}
