import { type Attempt, attemptsOn } from './attempt.js';
import { intercept } from './intercept.js';
import { watch, type Watched } from './watched.js';

export interface Stoppable<Value> {
  /** What `load` gave. */
  value: Value;
  attempt: Attempt;
}

/** Runs `load`, which starts any WebAssembly package in its usual way, and makes the modules stoppable. */
export async function loadStoppable<Value>(load: () => Value): Promise<Stoppable<Awaited<Value>>> {
  const instances: Watched[] = [];
  let failed!: (error: unknown) => void;
  const failure = new Promise<never>((_, reject) => (failed = reject));
  const started = (instance: WebAssembly.Instance) => void instances.push(watch(instance));
  const value = await intercept({ started, failed }, () => Promise.race([failure, (async () => load())()]));
  if (instances.length === 0) {
    throw new Error(
      'load started no WebAssembly module. A package may start its module only once on a thread, ' +
        'or only when it is first used: import it and use it inside load',
    );
  }
  return { value, attempt: attemptsOn(instances) };
}
