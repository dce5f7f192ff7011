// A thread can hold several copies of this library: a bundler puts one in each entry point, and a job may import
// another than the one that started its thread. They have to act as one.

/** The same value for every copy on this thread. */
export function perThread<Value>(name: string, make: () => Value): Value {
  const key = Symbol.for(`stillstack.threads.${name}`);
  return ((globalThis as Record<symbol, Value>)[key] ??= make());
}

/** Gives a class a name that survives minifying, and makes `instanceof` true of every copy's instances. */
export function identify(kind: Function, name: string): void {
  const brand = Symbol.for(`stillstack.threads.is.${name}`);
  Object.defineProperty(kind.prototype, brand, { value: true });
  Object.defineProperty(kind, 'name', { value: name });
  Object.defineProperty(kind, Symbol.hasInstance, {
    value(this: Function, value: unknown) {
      return this === kind
        ? brand in Object(value)
        : Function.prototype[Symbol.hasInstance].call(this, value);
    },
  });
}
