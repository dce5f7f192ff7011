import { z } from 'zod';
import { type QueueRecipe, queueRecipeSchema } from '../../messages/bridge-commands.js';
import { hasLook } from '../../messages/look.js';
import { hasProjectName } from '../../stack/plan.js';
import { update } from '../state/store.js';
import { StoredFile } from '../storage/stored-file.js';

const itemSchema = z.object({
  id: z.string(),
  name: z.string(),
  folder: z.string(),
  status: z.enum(['waiting', 'running', 'done', 'flagged', 'failed', 'stopped']),
  message: z.string().optional(),
  cause: z.literal('outputs-exist').optional(),
  ...queueRecipeSchema.shape,
  overwrite: z.boolean().optional(),
  /** The project in its output folder, once that is known. */
  project: z.string().optional(),
});

export type QueueItem = z.infer<typeof itemSchema>;

export const WAITING = { status: 'waiting', message: undefined, cause: undefined } as const;

/** Earlier releases stored these words without a cause. They stay, however the failure is worded today. */
const EARLIER_ADVICE = 'Write elsewhere, or choose to overwrite (--overwrite).';

const withCause = (item: QueueItem): QueueItem =>
  item.message?.endsWith(EARLIER_ADVICE) ? { ...item, cause: 'outputs-exist' } : item;

const asksForToneMapping = ({ merge, exportOptions: { format } }: QueueRecipe) =>
  merge?.kind === 'radiance' && format !== 'same' && format !== 'tiff';

const withFloatTiff = <Recipe extends QueueRecipe>(recipe: Recipe): Recipe =>
  asksForToneMapping(recipe)
    ? { ...recipe, exportOptions: { ...recipe.exportOptions, format: 'tiff' } }
    : recipe;

export const queueFile = new StoredFile(
  'queue.json',
  z
    .object({
      version: z.number().default(1),
      items: z.array(itemSchema.transform(withCause)).default([]),
      output: z.string().nullable().default(null),
      /** For the stacks that are added next. */
      recipe: queueRecipeSchema.optional(),
      /** It was working when the app ended, and goes on at the next launch. */
      active: z.boolean().default(false),
    })
    // Before version 3, radiance is a float TIFF whatever format is stored with it.
    .transform(({ version, ...queue }) =>
      version >= 3
        ? queue
        : {
            ...queue,
            items: queue.items.map(withFloatTiff),
            recipe: queue.recipe && withFloatTiff(queue.recipe),
          },
    ),
  [
    ({ items, recipe }) =>
      recipe !== undefined || items.some((item) => item.merge || item.suitsKind || item.settings.local),
    ({ items, recipe }) =>
      [...items, recipe].some(
        (each) =>
          each &&
          (each.exportOptions.whiteBalance ||
            each.merge?.whiteBalance ||
            hasLook(each.merge ?? {}) ||
            asksForToneMapping(each)),
      ),
  ],
);

export function setQueue(changes: Partial<typeof queueFile.value>): void {
  queueFile.set(changes);
  void queueFile.flush();
  showQueue();
}

export function showQueue(): void {
  const { items, output, recipe = null } = queueFile.value;
  const queue = items.map(
    ({ id, name, folder, status, message, settings, exportOptions, merge, suitsKind }) => {
      return {
        id,
        name,
        folder,
        status,
        message,
        recipe: { settings, exportOptions, merge, suitsKind },
        isProject: hasProjectName(folder),
      };
    },
  );
  update({ queue, queueOutput: output, queueRecipe: recipe });
}

export const findItem = (id: string) => queueFile.value.items.find((item) => item.id === id);

export function changeItem(id: string, changes: Partial<QueueItem>): void {
  setQueue({ items: queueFile.value.items.map((item) => (item.id === id ? { ...item, ...changes } : item)) });
}
