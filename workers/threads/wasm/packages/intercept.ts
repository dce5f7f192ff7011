// Stands in for WebAssembly's ways to compile and instantiate, while a package is loading or in an attempt.
import type { AsyncLocalStorage } from 'node:async_hooks';
import { instrumentWithCache, isInstrumented, type Source } from '../instrument.js';
import { native } from '../native.js';

/** Hears of each instance that a load starts, or why one could not be made stoppable. */
export interface Load {
  started(instance: WebAssembly.Instance, module: WebAssembly.Module): void;
  failed?(error: unknown): void;
}

/** Hears of further instances of some modules that have been rewritten already. */
interface Follower extends Load {
  modules: Set<unknown>;
}

const open = new Set<Load>();
const followers = new Set<Follower>();
/** Node can tell which load some code belongs to. In a browser, it belongs to all that are open. */
let enclosing: AsyncLocalStorage<Load[]> | undefined;
let originals: object;

/** Node's `fetch` and its reader of CommonJS have modules of their own, which a rollback must not touch. */
function isCalledByNode(): boolean {
  const { stackTraceLimit, prepareStackTrace } = Error;
  Error.stackTraceLimit = 10;
  Error.prepareStackTrace = (_, sites) => sites.map((site) => site.getFileName()).join('\n');
  const files = String(new Error().stack).split('\n');
  Object.assign(Error, { stackTraceLimit, prepareStackTrace });
  return files.find((file) => file !== files[0])?.startsWith('node:internal/deps/') ?? false;
}

function loadsOfCaller(): Load[] {
  if (!enclosing) return [...open];
  return isCalledByNode() ? [] : (enclosing.getStore() ?? []).filter((load) => open.has(load));
}

/** Glue may swallow the error, or never settle after it, so the loads hear of it directly. */
function refuse(loads: Load[], error: unknown): never {
  for (const load of loads) load.failed?.(error);
  throw error;
}

function rewritten(loads: Load[], source: Source): Uint8Array<ArrayBuffer> {
  try {
    return instrumentWithCache(source);
  } catch (error) {
    // Glue tries out features on modules that may be invalid, and should get the engine's own answer.
    if (!WebAssembly.validate(source as BufferSource)) return source as Uint8Array<ArrayBuffer>;
    refuse(loads, error);
  }
}

function requireInstrumented(loads: Load[], module: unknown): void {
  try {
    if (!(module instanceof native.Module) || isInstrumented(module)) return;
    throw new Error(
      'This WebAssembly.Module was compiled before loadStoppable, so it cannot be stopped. ' +
        'Compile it inside load, or from instrumented bytes',
    );
  } catch (error) {
    refuse(loads, error);
  }
}

function announce(loads: Load[], instance: WebAssembly.Instance, module: WebAssembly.Module) {
  for (const load of loads) load.started(instance, module);
  return instance;
}

async function download(source: Response | Promise<Response>): Promise<ArrayBuffer> {
  const response = await source;
  if (response.ok) return response.arrayBuffer();
  throw new TypeError(`Cannot load ${response.url}: the server answered ${response.status}`);
}

type Rest = [imports?: WebAssembly.Imports];

async function compile(loads: Load[], source: Source, ...options: []) {
  return native.compile(rewritten(loads, source), ...options);
}

async function instantiate(loads: Load[], source: Source | WebAssembly.Module, ...rest: Rest) {
  if (source instanceof native.Module) {
    requireInstrumented(loads, source);
    return announce(loads, await native.instantiate(source, ...rest), source);
  }
  const result = await native.instantiate(rewritten(loads, source as Source), ...rest);
  announce(loads, result.instance, result.module);
  return result;
}

const STAND_INS = {
  compile,
  instantiate,
  compileStreaming: async (loads: Load[], source: Response, ...options: []) =>
    compile(loads, await download(source), ...options),
  instantiateStreaming: async (loads: Load[], source: Response, ...rest: Rest) =>
    instantiate(loads, await download(source), ...rest),
  Module: (loads: Load[], source: Source, ...options: []) =>
    new native.Module(rewritten(loads, source), ...options),
  Instance(loads: Load[], module: WebAssembly.Module, ...rest: Rest) {
    requireInstrumented(loads, module);
    return announce(loads, new native.Instance(module, ...rest), module);
  },
};

/** Proxies, so that `instanceof` and static methods work, and so do references that glue keeps for later. */
function install(): void {
  if (open.size + followers.size > 0) return;
  const api = WebAssembly as unknown as Record<string, Function>;
  const names = Object.keys(STAND_INS).filter((name) => api[name]) as (keyof typeof STAND_INS)[];
  originals = Object.fromEntries(names.map((name) => [name, api[name]]));
  for (const name of names) {
    const either = (args: unknown[], original: () => object): object => {
      const loads = [...loadsOfCaller(), ...[...followers].filter(({ modules }) => modules.has(args[0]))];
      return loads.length > 0 ? Reflect.apply(STAND_INS[name], undefined, [loads, ...args]) : original();
    };
    api[name] = new Proxy(api[name]!, {
      apply: (target, self, args) => either(args, () => Reflect.apply(target, self, args)),
      construct: (target, args, kind) => either(args, () => Reflect.construct(target, args, kind)),
    });
  }
}

function uninstall(): void {
  if (open.size + followers.size === 0) Object.assign(WebAssembly, originals);
}

/** Gives the function that ends it. */
export function follow(follower: Follower): () => void {
  install();
  followers.add(follower);
  return () => (followers.delete(follower), uninstall());
}

/** Runs `run`, during which every module is rewritten as it is compiled. */
export async function intercept<Value>(load: Load, run: () => Value): Promise<Awaited<Value>> {
  const hooks = globalThis.process?.getBuiltinModule?.('node:async_hooks');
  if (hooks) enclosing ??= new hooks.AsyncLocalStorage();
  install();
  open.add(load);
  try {
    return await (enclosing ? enclosing.run([...(enclosing.getStore() ?? []), load], run) : run());
  } finally {
    open.delete(load);
    uninstall();
    // It slows every promise on this thread.
    if (open.size === 0) enclosing?.disable();
  }
}
