import { defineModule } from '../../threads/modules.js';
import { Pool } from '../../threads/pool.js';
import type { Token } from '../../threads/token.js';
import type { ViewImage } from '../../../messages/view.js';

type Tasks = typeof import('./view-tasks.js');

const tasks = defineModule<Tasks>(new URL('./view-tasks.js', import.meta.url));
const TIDY_DELAY_MS = 500;

/** Draws beside the engine's pool, whose threads a running or paused job holds. Starts when first needed. */
export class ViewThread {
  #pool: Pool | undefined;
  #tidying: NodeJS.Timeout | undefined;

  async draw(args: Parameters<Tasks['drawView']>, token: Token): Promise<ViewImage> {
    const pool = (this.#pool ??= new Pool({ threads: 1, name: 'The view thread' }));
    clearTimeout(this.#tidying);
    // Until it collects its garbage, the thread keeps every frame that it has seen in memory.
    this.#tidying = setTimeout(
      () => pool.spawn(tasks.collectGarbage, []).catch(() => {}),
      TIDY_DELAY_MS,
    ).unref();
    return await pool.spawn(tasks.drawView, args, { token });
  }

  async close(): Promise<void> {
    clearTimeout(this.#tidying);
    await this.#pool?.close();
  }
}
