import type { Token } from './token.js';

export function isGenerator(value: unknown): value is Generator | AsyncGenerator {
  return /^\[object (Async)?Generator]$/.test(Object.prototype.toString.call(value));
}

/** A stop is thrown at the `yield`, so the generator can clean up or return what it has. */
export async function step(
  generator: Generator | AsyncGenerator,
  token: Token,
  report?: (value: unknown) => void,
) {
  let told = false;
  for (let pending = generator.next(); ;) {
    const { done, value } = pending instanceof Promise ? await pending : pending;
    if (done) return value;
    try {
      report?.(value);
      token.check();
    } catch (error) {
      if (told) {
        await generator.return(undefined);
        throw error;
      }
      told = true;
      pending = generator.throw(error);
      continue;
    }
    pending = generator.next();
  }
}
