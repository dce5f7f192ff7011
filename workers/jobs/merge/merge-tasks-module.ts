import { defineModule } from '../../threads/modules.js';

export const mergeTasks = defineModule<typeof import('./merge-tasks.js')>(
  new URL('./merge-tasks.js', import.meta.url),
);
