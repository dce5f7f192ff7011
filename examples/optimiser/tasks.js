import { instantiateStoppable } from 'stillstack/threads';

/** The module's exports become the methods of a service. */
export async function loadOptimiser(bytes) {
  const abort = () => {
    throw new Error('The optimiser aborted');
  };
  const { exports } = await instantiateStoppable(bytes, { env: { abort, seed: Math.random } });
  return exports;
}
