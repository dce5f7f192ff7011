import { platform } from '#threads-platform';
import { context } from './context.js';

declare const SIGNATURE: unique symbol;
const LOCATION = Symbol.for('stillstack.threads.location');

/** The library's own modules of tasks. */
export const ARRAYS_URL = 'stillstack:arrays';
export const SERVICE_HOST_URL = 'stillstack:service-host';

export type AnyFunction = (...args: never[]) => unknown;

/** Names a function that a module exports, so that any thread can import it. */
export interface Export<Signature = AnyFunction> {
  readonly url: string;
  readonly name: string;
  readonly [SIGNATURE]?: Signature;
}

export interface AnyModule {
  readonly [LOCATION]: string;
}

export type Module<Exports> = AnyModule & {
  readonly [Name in keyof Exports as Exports[Name] extends AnyFunction ? Name : never]: Export<Exports[Name]>;
};

/** Refers to a module by its URL or absolute path, without importing it. */
export function defineModule<Exports = Record<string, (...args: unknown[]) => unknown>>(
  location: URL | string,
): Module<Exports> {
  const text = String(location);
  if (text.startsWith('.')) {
    throw new TypeError(`A thread cannot find ${text}: pass new URL('${text}', import.meta.url)`);
  }
  // One letter before the colon is a Windows drive.
  const url = /^[a-z][a-z\d+.-]+:/i.test(text) ? text : platform.urlOfPath(text);
  return new Proxy({} as Module<Exports>, {
    get: (_, name) => (name === LOCATION ? url : typeof name === 'string' ? { url, name } : undefined),
  });
}

export const urlOf = (module: AnyModule) => module[LOCATION];

export function requireExport(target: Export<unknown>): void {
  if (typeof target?.url === 'string' && typeof target.name === 'string') return;
  throw new TypeError('A thread runs an export of a module, such as defineModule(url).name, not a closure');
}

export const isLoaded = (url: string) => context.modules.has(url);

export async function load(url: string): Promise<Record<string, unknown>> {
  const exports = await platform.importModule(url);
  context.modules.set(url, exports);
  return exports;
}

function loadBlocking(url: string): Record<string, unknown> {
  try {
    const exports = platform.requireModule(url);
    context.modules.set(url, exports);
    return exports;
  } catch (cause) {
    throw new Error(`Cannot load ${url} inside a blocking call: add it to the pool's preload`, { cause });
  }
}

export function resolve({ url, name }: Export<unknown>): (...args: unknown[]) => unknown {
  const exports = context.modules.get(url) ?? loadBlocking(url);
  const found = exports[name];
  if (typeof found === 'function') return found as (...args: unknown[]) => unknown;
  const functions = Object.keys(exports).filter((key) => typeof exports[key] === 'function');
  throw new TypeError(`${url} exports no function "${name}". It has: ${functions.join(', ') || 'none'}`);
}
