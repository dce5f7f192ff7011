import { Hooked } from '../hooked.js';
import { ANSWER, type Poll } from '../hooks.js';

/** An instance that obeys the newest attempt on it. Outside an attempt a stop would damage it, so it runs on. */
export class Watched extends Hooked {
  readonly polls: Poll[];

  constructor(instance: WebAssembly.Instance) {
    const polls: Poll[] = [];
    super(instance, (canReturn) => polls.at(-1)?.(canReturn) ?? ANSWER.goOn);
    this.polls = polls;
  }
}

/** An instance belongs to more than one load if they are nested. */
let watched: WeakMap<WebAssembly.Instance, Watched> | undefined;

export function watch(instance: WebAssembly.Instance): Watched {
  watched ??= new WeakMap();
  if (!watched.has(instance)) {
    const hooked = new Watched(instance);
    watched.set(instance, hooked);
    // Glue that goes through all exports, as a dynamic linker does, must not meet the added ones.
    Object.defineProperty(instance, 'exports', { value: Object.freeze(hooked.ownExports) });
  }
  return watched.get(instance)!;
}
