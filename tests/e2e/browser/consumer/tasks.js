import { currentPool, currentToken, defineModule, parallelFor, StoppedError } from 'stillstack/threads';

const self = defineModule(import.meta.url);
let stops = 0;

export function spin(started) {
  try {
    for (started(); ;) currentToken().check();
  } catch (error) {
    if (error instanceof StoppedError) stops++;
    throw error;
  }
}

export const countStops = () => stops;
export const add = (a, b) => a + b;
export const makeCounter = (total) => ({ add: (amount) => (total += amount) });
export const askTwice = async (ask) => (await ask(1)) + (await ask(2));
export const visit = (index, total, mutex) => mutex.withLock(() => (total[0] += index));

export function loopAndJoin(total, mutex, sender) {
  parallelFor(self.visit, 100, [total, mutex]);
  sender.send(currentPool().spawn(self.add, [total[0], 50]).join());
}
