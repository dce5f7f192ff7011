import { ClosedError, CrashError } from './errors.js';
import { defineModule, requireExport, SERVICE_HOST_URL, type AnyFunction, type Export } from './modules.js';
import { closeThreads, openThreads, THREAD_OPTIONS, type ThreadOptions } from './pool.js';
import {
  TASK_OPTIONS,
  TaskHandle,
  type ResultOf,
  type Task,
  type TaskOptions,
  type YieldOf,
} from './task.js';
import { Token, TOKEN_OPTIONS, type TokenOptions } from './token.js';
import { warnOfUnknown } from './warnings.js';

const host = defineModule<typeof import('./service-host.js')>(SERVICE_HOST_URL);

type MethodOf<Methods> = {
  [Name in keyof Methods]: Methods[Name] extends AnyFunction ? Name : never;
}[keyof Methods] &
  string;

/** An object that lives on a thread of its own. If that thread dies or is terminated, later calls fail. */
export interface Service<Methods> extends AsyncDisposable {
  /** Calls run one at a time, in order. Stopping one leaves the object as the call left it. */
  call<Name extends MethodOf<Methods>, Method extends AnyFunction = Extract<Methods[Name], AnyFunction>>(
    name: Name,
    args: Parameters<Method>,
    options?: TaskOptions<YieldOf<Method>>,
  ): Task<ResultOf<Method>>;
  /** Stops the calls under way, disposes of the object if it is disposable, and ends the thread. */
  stop(): Promise<void>;
}

/** Calls `factory` on a new thread, and serves the object that it returns. The token is for the start only. */
export async function startService<Factory extends AnyFunction>(
  factory: Export<Factory>,
  args: Parameters<Factory>,
  options: ThreadOptions & TokenOptions & { token?: Token } = {},
): Promise<Service<Awaited<ReturnType<Factory>>>> {
  requireExport(factory);
  warnOfUnknown(options, [...THREAD_OPTIONS, ...TOKEN_OPTIONS, 'token'], 'startService');
  const settings = { name: factory.name, ...options };
  const { pool } = openThreads(settings, 'service');
  const place = () => ({ pool: pool.id });
  try {
    await new TaskHandle(host.start, [factory, args], settings, () => ({ ...place(), lasting: true }));
  } catch (error) {
    await closeThreads(pool);
    throw error;
  }

  const calls = new Set<Task<unknown>>();
  let stopping: Promise<void> | undefined;
  const shutDown = async () => {
    for (const call of calls) call.stop();
    try {
      await new TaskHandle(host.stop, [], { token: new Token() }, place);
    } catch (error) {
      // With the thread gone, there is nothing to dispose of.
      if (!(error instanceof CrashError || error instanceof ClosedError)) throw error;
    } finally {
      await closeThreads(pool);
    }
  };
  const stop = () => (stopping ??= shutDown());
  return {
    call(method, args, options) {
      warnOfUnknown(options, TASK_OPTIONS, 'service.call');
      const name = `${settings.name}.${method}`;
      // Behind the last call in the queue, a late one would find the object disposed of.
      const late = stopping && { signal: AbortSignal.abort() };
      const call = new TaskHandle<never>(host.call, [method, args], { name, ...options, ...late }, place);
      if (!call.done) calls.add(call);
      call.onEnd = () => calls.delete(call);
      return call;
    },
    stop,
    [Symbol.asyncDispose]: stop,
  };
}
