import { taskToken, type Token } from '../../token.js';
import { follow } from './intercept.js';
import { OpenAttempt } from './open-attempt.js';
import { snapshotsOf } from './snapshot.js';
import { watch, type Watched } from './watched.js';

/**
 * Runs `run`, and puts the modules back as they were if it is stopped. Gives a promise if `run` does. It obeys
 * `token` if that is given, and otherwise the token of the running task.
 */
export type Attempt = <Result>(run: () => Result, options?: { token?: Token }) => Result;

const isAsyncFunction = (run: unknown) => Object.prototype.toString.call(run) === '[object AsyncFunction]';

/** There is one state to put back, so attempts that overlap are one: the first, which waits for the others. */
export function attemptsOn(instances: Watched[], modules: Set<WebAssembly.Module>): Attempt {
  const takeSnapshot = snapshotsOf(instances);
  let open: { attempt: OpenAttempt; task: Token | undefined } | undefined;

  function begin(run: () => unknown, token: Token | undefined): unknown {
    token?.check();
    const attempt = new OpenAttempt(instances, takeSnapshot(), token);
    open = { attempt, task: taskToken() };
    // Some glue starts a fresh instance for each call. That has no earlier state, but it must stop.
    const unfollow = follow({ modules, started: (instance) => attempt.include(watch(instance)) });
    const close = () => {
      open = undefined;
      unfollow();
      attempt.close();
    };
    let result;
    try {
      result = attempt.run(run);
    } finally {
      if (!attempt.isBusy) close();
      else if (!(result instanceof Promise)) void attempt.untilIdle().then(close);
    }
    if (!(result instanceof Promise)) return result;
    return result.finally(async () => {
      await attempt.untilIdle();
      close();
      attempt.throwIfStopped();
    });
  }

  function beginOrJoin(run: () => unknown, token: Token | undefined): unknown {
    if (!open) return begin(run, token ?? taskToken());
    if (token ? token === open.attempt.token : taskToken() === open.task) return open.attempt.run(run);
    throw new Error('An attempt with another token is still open on these modules');
  }

  return ((run, { token } = {}) =>
    isAsyncFunction(run) ? (async () => beginOrJoin(run, token))() : beginOrJoin(run, token)) as Attempt;
}
