// A callback that answers: the task's call gives a promise of what the function returns on the caller's thread.
import { context, newId } from './context.js';
import { decodeThrown, encodeThrown } from './errors.js';
import { ANSWERER, pack, STATE, unpack } from './packet.js';
import type { Ending, Request } from './protocol.js';
import { stopErrorOf, type Token } from './token.js';
import { onStop } from './watchers.js';

/** Marks a callback in a task's arguments, so that the task can await what it returns or throws. */
export function answering<Args extends unknown[], Answer>(
  answer: (...args: Args) => Answer,
): (...args: Args) => Promise<Awaited<Answer>> {
  if (typeof answer !== 'function') throw new TypeError(`answering takes a function, not ${typeof answer}`);
  const ask = async (...args: Args): Promise<Awaited<Answer>> => await answer(...args);
  return Object.assign(ask, { [ANSWERER]: answer });
}

/** On the caller's thread. A plain value is sent at once, as this thread may be blocked in a join. */
export function giveAnswer(id: number, answer: () => unknown, send: (request: Request) => void): void {
  const end = (ending: Ending) => send({ type: 'forward', mail: { type: 'ended', id, ending } });
  const succeed = (value: unknown) => end({ result: pack(value) });
  const fail = (error: unknown) => end({ thrown: encodeThrown(error) });
  try {
    const value = answer() as Partial<PromiseLike<unknown>> | undefined;
    if (typeof value?.then === 'function') Promise.resolve(value).then(succeed).catch(fail);
    else succeed(value);
  } catch (error) {
    fail(error);
  }
}

/** On the task's thread. `ask` is given the id that the answer is to be sent to. */
export function awaitAnswer(token: Token, ask: (id: number) => void): Promise<unknown> {
  return new Promise((resolve, reject) => {
    if (token.stopped) throw stopErrorOf(token);
    const id = newId();
    ask(id);
    const watcher = onStop(token, token[STATE].deadline, () => reject(stopErrorOf(token)));
    const forget = () => {
      watcher.forget();
      context.recipients.delete(id);
      context.leftovers.delete(forget);
    };
    context.leftovers.add(forget);
    context.recipients.set(id, (reply) => {
      forget();
      if (reply.type !== 'ended') return;
      if ('thrown' in reply.ending) return reject(decodeThrown(reply.ending.thrown));
      try {
        resolve(unpack(reply.ending.result));
      } catch (error) {
        reject(error);
      }
    });
  });
}
