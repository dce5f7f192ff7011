import { resolve } from 'node:path';
import { z } from 'zod';
import { areaOfSphere } from '../../messages/lights.js';
import { type MergeFiles, mergeSettingsSchema, pictureSettingsSchema } from '../../messages/merge.js';
import { declarationOf, formatOfFile, isBracket, needsLights } from '../../messages/merge-kinds.js';
import { knownLights } from '../lights.js';
import { strokesOnReference } from '../strokes.js';
import type { OutputKind } from './output-kind.js';

const schema = z.object({
  path: z.string(),
  settings: mergeSettingsSchema,
  picture: pictureSettingsSchema.prefault({}),
  /** Further pictures, by paths that may be relative to the first one's folder. */
  extras: z.object({ depthMap: z.string(), albedo: z.string(), height: z.string() }).partial().default({}),
  /** An `.lp` file, in place of the stack's own. */
  lightFile: z.string().optional(),
});

/** Of a merge's progress, for finding the lights. */
const SPHERE_SHARE = 0.2;

/** The frames made into one picture. */
export const merged: OutputKind<typeof schema> = {
  schema,
  cost: 12,
  wantsRaw: ({ path, extras }) =>
    [path, ...Object.values(extras)].some((file) => file && formatOfFile(file) === 'dng'),
  async suit({ settings: { kind, sphere } }, run, frames) {
    if (sphere) return { ignore: [areaOfSphere(sphere)] };
    const { model } = declarationOf(kind);
    if (model) return { model };
    return isBracket(kind) ? { reference: await run.job('check-bracket', { frames, mayMerge: true }) } : {};
  },
  async prepare({ path, settings, picture, lightFile, extras }, { run, stack, taken }) {
    const further = Object.entries(extras).flatMap(([name, file]) =>
      file ? [[name, resolve(path, '..', file)]] : [],
    );
    const files: MergeFiles = { picture: path, ...Object.fromEntries(further) };
    const protectedPaths = [...stack.protectedPaths, ...taken, ...(lightFile ? [lightFile] : [])];
    const { kind, sphere } = settings;
    const known = needsLights(kind) ? await knownLights(run, stack, lightFile, sphere) : undefined;
    const settled = lightFile ? undefined : stack.lights;
    const intent = { settings, picture, files, plainPages: stack.settings.plainPages, protectedPaths };
    await run.job('check-merge', { ...intent, frames: stack.frames, lights: known });
    const drawn = stack.strokes?.some(({ length }) => length > 0) ? stack.strokes : [];
    return {
      recipe: [settings, picture, drawn, ...(needsLights(kind) ? [known, settled] : [])],
      files: Object.values(files),
      async write({ alignment }, { share, newFiles, onWritten }) {
        const frames = stack.frames.map((source, index) => ({ ...source, ...alignment.frames[index]! }));
        const strokes = strokesOnReference(drawn, alignment);
        if (strokes.length > 0)
          run.log('info', `Painting the project's brush strokes: ${strokes.length}`, true);
        const finding = sphere && !known ? SPHERE_SHARE * share : 0;
        const found =
          known ??
          (sphere &&
            (
              await run.job(
                'lights',
                { frames, reference: alignment.reference, sphere, mayMerge: true },
                finding,
              )
            ).lights);
        const lights = found?.map((light, index) => settled?.[index] ?? light);
        await run.job(
          'merge',
          { ...intent, frames, lights, reference: alignment.reference, strokes, newFiles },
          share - finding,
          (event) => {
            if (event.type === 'file-written') onWritten?.(event.path);
          },
        );
      },
    };
  },
};
