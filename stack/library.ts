// What `import ... from 'stillstack'` gives.
import { resolve } from 'node:path';
import { z } from 'zod';
import { sphereSchema } from '../messages/lights.js';
import { mergeSettingsSchema, pictureSettingsSchema } from '../messages/merge.js';
import { misplacedSetting } from '../messages/merge-kinds.js';
import { InputError } from '../workers/images/errors.js';
import { alignOptionsSchema, checked, pathSchema, runCall } from './library-call.js';
import type {
  AlignOptions,
  AlignResult,
  LightsOptions,
  MergeKind,
  MergeOptions,
  MergeResult,
} from './library-types.js';
import { listOutputs } from './outputs/kinds.js';

export type * from './library-types.js';

const inputsSchema = z.array(pathSchema).min(1);

const mergeOptionsSchema = alignOptionsSchema.omit({ save: true }).extend({
  ...mergeSettingsSchema.omit({ kind: true }).shape,
  ...pictureSettingsSchema.shape,
  out: pathSchema,
  depthMap: pathSchema.optional(),
  albedo: pathSchema.optional(),
  height: pathSchema.optional(),
  lights: pathSchema.optional(),
  align: z.boolean().default(true),
  overwrite: z.boolean().optional(),
});

const lightsOptionsSchema = alignOptionsSchema.omit({ save: true }).extend({
  ...mergeOptionsSchema.pick({ out: true, align: true, overwrite: true }).shape,
  sphere: sphereSchema,
});

/**
 * Aligns a stack on worker threads. `inputs` are image files, a folder, a glob, a multi-page TIFF or an RTI
 * `.lp` file. Bad input rejects with an error named `InputError`, and a failed write with an `OutputError`.
 * A frame that cannot be aligned is no error: look at each frame's `status`.
 */
export async function align(
  inputs: string | readonly string[],
  options: AlignOptions = {},
): Promise<AlignResult> {
  const call = checked(
    { inputs: inputsSchema, options: alignOptionsSchema },
    { inputs: [inputs].flat(), options },
  );
  const { save } = call.options;
  const copies = save ? [{ path: resolve(save.directory), settings: save }] : [];
  const outputs = listOutputs({ copies, transforms: [], lights: [], merged: [] });
  return runCall({ inputs: call.inputs, outputs, overwrite: save?.overwrite }, options);
}

/** Aligns a stack as `align` does, and writes it as one picture. Failed frames are left out. */
export async function merge(
  kind: MergeKind,
  inputs: string | readonly string[],
  options: MergeOptions,
): Promise<MergeResult> {
  const shape = { kind: mergeSettingsSchema.shape.kind, inputs: inputsSchema, options: mergeOptionsSchema };
  const call = checked(shape, { kind, inputs: [inputs].flat(), options });
  const misplaced = misplacedSetting(kind, options);
  if (misplaced) throw new InputError(`options.${misplaced.name}: it ${misplaced.cause}`);
  const { out, depthMap, albedo, height, lights: lightFile, overwrite, ...rest } = call.options;
  const wish = {
    path: resolve(out),
    settings: { ...rest, kind },
    picture: rest,
    extras: {
      depthMap: depthMap && resolve(depthMap),
      albedo: albedo && resolve(albedo),
      height: height && resolve(height),
    },
    lightFile: lightFile && resolve(lightFile),
  };
  const outputs = listOutputs({ copies: [], transforms: [], lights: [], merged: [wish] });
  return runWithWarnings({ inputs: call.inputs, outputs, overwrite, unaligned: !rest.align }, options);
}

/** Finds each frame's light from its highlight on a shiny sphere, and writes them as an `.lp` file. */
export async function lights(
  inputs: string | readonly string[],
  options: LightsOptions,
): Promise<MergeResult> {
  const call = checked(
    { inputs: inputsSchema, options: lightsOptionsSchema },
    { inputs: [inputs].flat(), options },
  );
  const { out, sphere, overwrite } = call.options;
  const outputs = [{ kind: 'lights' as const, path: resolve(out), sphere, inputs: call.inputs }];
  return runWithWarnings(
    { inputs: call.inputs, outputs, overwrite, unaligned: !call.options.align },
    options,
  );
}

async function runWithWarnings(
  plan: Parameters<typeof runCall>[0],
  options: AlignOptions,
): Promise<MergeResult> {
  const warnings: string[] = [];
  return { ...(await runCall(plan, options, (text) => warnings.push(text))), warnings };
}
