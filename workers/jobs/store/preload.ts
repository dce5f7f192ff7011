import { defineModule } from '../../threads/modules.js';

export const storeTasks = defineModule<typeof import('./tasks.js')>(new URL('./tasks.js', import.meta.url));
export const alignTasks = defineModule<typeof import('../align/tasks.js')>(
  new URL('../align/tasks.js', import.meta.url),
);

/** What the pool's threads should import as they start. */
export const PRELOAD = [storeTasks, alignTasks];
