// The tasks that run on a service's thread.
import { context } from './context.js';
import { load, resolve, SERVICE_HOST_URL, type Export } from './modules.js';

let service: Record<PropertyKey, unknown>;

export async function start(factory: Export, args: unknown[]): Promise<void> {
  await load(factory.url);
  const made = await resolve(factory)(...args);
  if (typeof made !== 'object' || !made)
    throw new TypeError(`${factory.name} must return an object with methods`);
  service = made as typeof service;
}

export function call(name: string, args: unknown[]): unknown {
  const method = service[name];
  if (typeof method !== 'function') throw new TypeError(`The service has no method "${name}"`);
  return method.apply(service, args);
}

export async function stop(): Promise<void> {
  const dispose = service[Symbol.asyncDispose] ?? service[Symbol.dispose];
  if (typeof dispose === 'function') await dispose.call(service);
}

context.modules.set(SERVICE_HOST_URL, { start, call, stop });
