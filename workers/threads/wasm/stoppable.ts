import { taskToken, type Token } from '../token.js';
import { HOOKS, type StoppableModule } from './hooks.js';

export interface StoppableInstance<Exports> {
  /** Each function obeys the token, and throws a `StoppedError` when it stops. The instance can be called again. */
  exports: Exports;
  /** The module's memory, exported or not. */
  memory?: WebAssembly.Memory;
}

/** Instruments and compiles a module. The first call on a thread loads binaryen. */
export async function compileStoppable(bytes: Uint8Array | ArrayBuffer): Promise<StoppableModule> {
  const copy = new Uint8Array(bytes).slice();
  // Compiling only to get the reason.
  if (!WebAssembly.validate(copy)) await WebAssembly.compile(copy);
  const { instrument } = await import('./instrument.js');
  return instrument(copy);
}

/** Calls obey `token` if it is given, and otherwise the token of the task that makes them. */
export async function instantiateStoppable<Exports = WebAssembly.Exports>(
  source: StoppableModule | Uint8Array | ArrayBuffer,
  imports: WebAssembly.Imports = {},
  options: { token?: Token } = {},
): Promise<StoppableInstance<Exports>> {
  const { module } = 'module' in source ? source : await compileStoppable(source);
  const check = () => (options.token ?? taskToken())?.check();
  let stop: unknown;
  const poll = () => {
    try {
      check();
      return 0;
    } catch (error) {
      stop = error;
      return 1;
    }
  };
  const explain = (error: unknown) => {
    const cause = stop ?? error;
    stop = undefined;
    return cause;
  };

  const hooks = { [HOOKS.module]: { [HOOKS.poll]: poll } };
  const instance = await WebAssembly.instantiate(module, { ...imports, ...hooks }).catch((error) => {
    throw explain(error);
  });
  const { [HOOKS.memory]: memory, [HOOKS.stackPointer]: pointer, ...own } = instance.exports;
  const stackPointer = pointer as WebAssembly.Global | undefined;

  const guarded =
    (call: Function) =>
    (...args: unknown[]) => {
      check();
      const top = stackPointer?.value;
      try {
        return call(...args);
      } catch (error) {
        if (stackPointer) stackPointer.value = top;
        throw explain(error);
      }
    };
  const entries = Object.entries(own).map(([name, item]) => [
    name,
    typeof item === 'function' ? guarded(item) : item,
  ]);
  return { exports: Object.fromEntries(entries), memory: memory as WebAssembly.Memory | undefined };
}
