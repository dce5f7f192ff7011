import { z } from 'zod';
import { areaOfSphere, sphereSchema } from '../../messages/lights.js';
import { InputError } from '../../workers/images/errors.js';
import { hasLightFileName } from '../../workers/images/file-names.js';
import { findInput } from '../../workers/images/same-file.js';
import { checkSphere, writeLights } from '../lights.js';
import { fileNamesOf } from '../stack.js';
import type { OutputKind } from './output-kind.js';
import { checkFileWritable } from './text-file.js';

const schema = z.object({
  path: z.string(),
  sphere: sphereSchema,
  /** As the user named them. An `.lp` file that merely lies among the frames may be an earlier result. */
  inputs: z.array(z.string()),
});

/** An `.lp` file of the lights that a sphere mirrors. */
export const lights: OutputKind<typeof schema> = {
  schema,
  cost: 3,
  suit: async ({ sphere }) => ({ ignore: [areaOfSphere(sphere)] }),
  async prepare({ path, sphere, inputs }, { run, stack }) {
    if (!hasLightFileName(path))
      throw new InputError(`The lights cannot go to ${path}: end the name in .lp.`);
    if (await findInput([path], inputs))
      throw new InputError(`${path} is an input, and is never written over. Write the lights elsewhere.`);
    await checkSphere(run, stack, sphere);
    await checkFileWritable(path);
    return {
      recipe: [sphere, fileNamesOf(stack)],
      files: [path],
      async write({ alignment }, { share, newFiles }) {
        const frames = stack.frames.map((source, index) => ({ ...source, ...alignment.frames[index]! }));
        const found = await run.job('lights', { frames, reference: alignment.reference, sphere }, share);
        await writeLights(path, frames, found.lights, newFiles.includes(path));
      },
    };
  },
};
