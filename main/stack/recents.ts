import { rm } from 'node:fs/promises';
import { z } from 'zod';
import { exportOptionsSchema, pictureOptionsSchema } from '../../messages/bridge-commands.js';
import { PROJECT_EXTENSION } from '../../stack/project/project.js';
import { showError } from '../state/journal.js';
import { update } from '../state/store.js';
import { StoredFile, storedPath } from '../storage/stored-file.js';

const MAX_RECENTS = 20;

const pendingSchema = z.discriminatedUnion('kind', [
  z.object({ kind: z.literal('align') }),
  z.object({
    kind: z.literal('export'),
    directory: z.string(),
    options: exportOptionsSchema,
    overwrite: z.boolean(),
  }),
  z.object({ kind: z.literal('merge') }),
  z.object({
    kind: z.literal('save'),
    path: z.string(),
    options: pictureOptionsSchema,
    /** Radiance becomes an ordinary picture of 16 bits. Before version 3, `options.deep` leaves it its floats. */
    deepLook: z.boolean().optional(),
  }),
]);

const recentSchema = z.object({
  id: z.uuid(),
  name: z.string(),
  folder: z.string(),
  projectPath: z.string().nullable(),
  modified: z.boolean(),
  frameCount: z.number(),
  aligned: z.boolean(),
  openedAt: z.number(),
  /** A job that has begun and has neither ended nor been stopped by the user. */
  pending: pendingSchema.optional(),
});

export type PendingJob = z.infer<typeof pendingSchema>;
export type Recent = z.infer<typeof recentSchema>;

export const recents = new StoredFile(
  'recents.json',
  z.object({ openId: z.string().nullable().default(null), stacks: z.array(recentSchema).default([]) }),
  [
    ({ stacks }) => stacks.some(({ pending }) => pending?.kind === 'merge' || pending?.kind === 'save'),
    ({ stacks }) =>
      stacks.some(
        ({ pending }) =>
          (pending?.kind === 'export' && pending.options.whiteBalance) ||
          (pending?.kind === 'save' && (pending.options.gainMap || pending.deepLook)),
      ),
  ],
);

export const autosaveFolder = () => storedPath('autosave');
export const autosavePath = (id: string) => storedPath('autosave', `${id}${PROJECT_EXTENSION}`);
export const findRecent = (id?: string | null) => recents.value.stacks.find((recent) => recent.id === id);

const locationOf = ({ projectPath, folder }: Recent) => projectPath ?? folder;

export function showRecents(): void {
  update({
    recents: recents.value.stacks.map((recent) => {
      const { id, name, frameCount, aligned, openedAt, projectPath, modified } = recent;
      const label = projectPath !== null && modified ? `${name} (edited)` : name;
      return { id, name: label, location: locationOf(recent), frameCount, aligned, openedAt };
    }),
  });
}

/** Puts a stack first. It replaces those of the same place that hold no work of their own. */
export function putRecent(recent: Recent): void {
  const others = recents.value.stacks.filter(({ id }) => id !== recent.id);
  const kept = others.filter((other) => other.modified || locationOf(other) !== locationOf(recent));
  // When the list is full, the oldest stack without unsaved work goes before any that has some.
  if (kept.length >= MAX_RECENTS)
    kept.splice(
      kept.findLastIndex(({ modified }) => !modified),
      1,
    );
  for (const { id } of others.filter((other) => !kept.includes(other))) {
    rm(autosavePath(id), { force: true }).catch(showError);
  }
  recents.set({ openId: recent.id, stacks: [recent, ...kept] });
  showRecents();
}
