import { type Attempt, attemptsOn } from './attempt.js';
import { intercept, type Load } from './intercept.js';
import { watch, type Watched } from './watched.js';

export interface Stoppable<Value> {
  /** What `load` gave. */
  value: Value;
  attempt: Attempt;
}

/** Runs `load`, which starts any WebAssembly package in its usual way, and makes the modules stoppable. */
export async function loadStoppable<Value>(load: () => Value): Promise<Stoppable<Awaited<Value>>> {
  const instances: Watched[] = [];
  const modules = new Set<WebAssembly.Module>();
  let failed!: (error: unknown) => void;
  const failure = new Promise<never>((_, reject) => (failed = reject));
  const started: Load['started'] = (instance, module) => {
    instances.push(watch(instance));
    modules.add(module);
  };
  const value = await intercept({ started, failed }, () => Promise.race([failure, (async () => load())()]));
  if (instances.length === 0) {
    throw new Error(
      'load started no WebAssembly module. A package may start its module only once on a thread, ' +
        'or only when it is first used: import it and use it inside load',
    );
  }
  return { value, attempt: attemptsOn(instances, modules) };
}
