// The stop that keeps a call's progress, for modules that are written with it in mind.
import { taskToken, type Token } from '../token.js';
import { KIND, SECTION, TYPE } from './binary/codes.js';
import { encodeModule } from './binary/encode.js';
import { type Layout, readLayout } from './binary/layout.js';
import type { Type } from './binary/reader.js';
import { Hooked } from './hooked.js';
import { ANSWER, HOOK_PREFIX } from './hooks.js';
import { instrumentWithCache } from './instrument.js';
import { native } from './native.js';

export type ValueType = 'i32' | 'i64' | 'f32' | 'f64' | 'other';

/** A module with its checks in place. It can be passed to other threads. */
export interface StoppableModule {
  module: WebAssembly.Module;
  /** The parameter types of each exported function. */
  parameters: Record<string, ValueType[]>;
  /** What the module asks of its memory, if it imports one. */
  importedMemory?: WebAssembly.MemoryDescriptor;
}

export interface StoppableInstance<Exports> {
  /** Each function obeys the token, and throws a `StoppedError` when it stops. The instance can be called again. */
  exports: Exports;
  /** The module's memory, exported or not. */
  memory?: WebAssembly.Memory;
}

function parametersOf({ exports, functions }: Layout): StoppableModule['parameters'] {
  const nameOf = ([code]: Type): ValueType =>
    (['i32', 'i64', 'f32', 'f64'] as const).find((name) => TYPE[name] === code) ?? 'other';
  return Object.fromEntries(
    exports
      .filter(({ kind, name }) => kind === KIND.function && !name.startsWith(HOOK_PREFIX))
      .map(({ name, index }) => [name, functions[index]!.parameters.map(nameOf)]),
  );
}

function importedMemoryOf({ memories: [memory] }: Layout): WebAssembly.MemoryDescriptor | undefined {
  if (memory?.imported === undefined) return undefined;
  const { initial, maximum, shared, is64 } = memory;
  if (!is64) return { initial, maximum, shared };
  const limits = { initial: BigInt(initial), maximum: maximum === undefined ? undefined : BigInt(maximum) };
  // TypeScript's own types do not have 64-bit memories yet.
  return { address: 'i64', ...limits, shared } as unknown as WebAssembly.MemoryDescriptor;
}

/** Instruments and compiles a module. */
export async function compileStoppable(bytes: Uint8Array | ArrayBuffer): Promise<StoppableModule> {
  const layout = readLayout(instrumentWithCache(bytes));
  // The start function is called later, when it can be stopped.
  const module = await native.compile(encodeModule(layout.sections.filter(({ id }) => id !== SECTION.start)));
  return { module, parameters: parametersOf(layout), importedMemory: importedMemoryOf(layout) };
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
  const hooked = new Hooked(await native.instantiate(module, imports), () => {
    try {
      check();
      return ANSWER.goOn;
    } catch (error) {
      // A trap, because a module can catch an exception.
      stop = error;
      return ANSWER.trap;
    }
  });
  const stackPointer = hooked.get<WebAssembly.Global>('stack-pointer');

  const guarded =
    (call: Function) =>
    (...args: unknown[]) => {
      check();
      const top = stackPointer?.value;
      try {
        return call(...args);
      } catch (error) {
        if (stackPointer) stackPointer.value = top;
        const cause = stop ?? error;
        stop = undefined;
        throw cause;
      }
    };
  const start = hooked.get<Function>('start');
  if (start) guarded(start)();
  const entries = Object.entries(hooked.ownExports).map(([name, item]) => [
    name,
    typeof item === 'function' ? guarded(item) : item,
  ]);
  return { exports: Object.fromEntries(entries), memory: hooked.get('memory') };
}
