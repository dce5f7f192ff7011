import type { Jobs } from '../../../messages/engine.js';
import { InputError } from '../../images/errors.js';
import type { JobContext } from '../job-context.js';

/** Throws unless the sphere's middle, where the highlights are, lies in the frame. */
export async function checkSphereJob(
  { cache, token }: JobContext,
  { frame, sphere: { x, y, radius } }: Jobs['check-sphere']['request'],
): Promise<void> {
  const { path, width, height } = await cache.readHeader(frame, token);
  if (Math.min(x, y, width - x, height - y) >= radius / 2) return;
  throw new InputError(
    `The sphere at ${x}, ${y} with a radius of ${radius} does not lie in ${path}, which is ${width}x${height}.`,
  );
}
