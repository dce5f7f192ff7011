import { z } from 'zod';
import { UNMOVED } from '../../messages/alignment.js';
import { exportSettingsSchema } from '../../messages/export.js';
import { fileNamesOf } from '../stack.js';
import type { OutputKind } from './output-kind.js';

const schema = z.object({
  path: z.string(),
  settings: exportSettingsSchema.omit({ existing: true }).prefault({}),
  /** Write only the working area. */
  workingArea: z.boolean().default(false),
  /** Write the frames as they are, for comparison. */
  unaligned: z.boolean().default(false),
});

/** A folder of aligned images. */
export const copies: OutputKind<typeof schema> = {
  schema,
  cost: 8,
  async prepare({ path, workingArea, unaligned, ...output }, { run, stack }) {
    const { lightFile, protectedPaths } = stack;
    const settings = { ...output.settings, existing: 'replace' as const };
    const area = workingArea ? stack.settings.crop : undefined;
    const request = { directory: path, settings, area, lightFile, protectedPaths };
    return {
      recipe: [settings, area, unaligned, fileNamesOf(stack)],
      files: await run.job('check-export', { ...request, frames: stack.frames }),
      async write({ alignment }, { existing, share, onWritten }) {
        const frames = stack.frames.map((source, index) => ({
          ...source,
          ...(unaligned ? UNMOVED : alignment.frames[index]!),
        }));
        await run.job(
          'export',
          { ...request, settings: { ...settings, existing }, frames, reference: alignment.reference },
          share,
          (event) => event.type === 'file-written' && onWritten?.(event.path),
        );
      },
    };
  },
};
