import type { JobHandle } from './engine.js';

/** Stops the job when the signal aborts, and leaves no listener on the signal afterwards. */
export function stopOnAbort<Value>(job: JobHandle<Value>, signal?: AbortSignal): JobHandle<Value> {
  const stop = () => job.stop();
  if (signal?.aborted) stop();
  signal?.addEventListener('abort', stop);
  void job.outcome.then(() => signal?.removeEventListener('abort', stop));
  return job;
}
