import { resolve } from 'node:path';
import { z } from 'zod';
import {
  isBracket,
  type MergeFiles,
  mergeSettingsSchema,
  pictureSettingsSchema,
} from '../../messages/merge.js';
import { strokesOnReference } from '../strokes.js';
import type { OutputKind } from './output-kind.js';

const schema = z.object({
  path: z.string(),
  settings: mergeSettingsSchema,
  picture: pictureSettingsSchema.prefault({}),
  /** Further pictures, by paths that may be relative to the first one's folder. */
  extras: z.object({ depthMap: z.string().optional() }).default({}),
});

/** The frames made into one picture. */
export const merged: OutputKind<typeof schema> = {
  schema,
  cost: 12,
  async suit({ settings: { kind } }, run, frames) {
    // A lens only magnifies as it focuses, and blurred frames support no more freedom than that.
    if (kind === 'focus') return { model: 'similarity' };
    return isBracket(kind) ? { reference: await run.job('check-bracket', { frames }) } : {};
  },
  async prepare({ path, settings, picture, extras }, { run, stack, taken }) {
    const further = Object.entries(extras).flatMap(([name, file]) =>
      file ? [[name, resolve(path, '..', file)]] : [],
    );
    const files: MergeFiles = { picture: path, ...Object.fromEntries(further) };
    const protectedPaths = [...stack.protectedPaths, ...taken];
    const intent = { settings, picture, files, plainPages: stack.settings.plainPages, protectedPaths };
    await run.job('check-merge', { ...intent, frames: stack.frames });
    const drawn = stack.strokes?.some(({ length }) => length > 0) ? stack.strokes : [];
    return {
      recipe: [settings, picture, drawn],
      files: Object.values(files),
      async write({ alignment }, { share, onWritten }) {
        const frames = stack.frames.map((source, index) => ({ ...source, ...alignment.frames[index]! }));
        const strokes = strokesOnReference(drawn, alignment);
        if (strokes.length > 0) run.log('info', `Painting the project's brush strokes: ${strokes.length}`);
        await run.job(
          'merge',
          { ...intent, frames, reference: alignment.reference, strokes },
          share,
          (event) => {
            if (event.type === 'file-written') onWritten?.(event.path);
          },
        );
      },
    };
  },
};
