import { platform } from '#threads-platform';
import { identify } from './copies.js';

/** The token was stopped, or its deadline passed. If a signal stopped it, `cause` is the reason of the abort. */
export class StoppedError extends Error {
  override name = 'StoppedError';

  constructor(
    readonly reason: 'stop' | 'deadline' = 'stop',
    message = reason === 'stop' ? 'Stopped' : 'The deadline passed',
  ) {
    super(message);
  }
}

/** A stopped task outlasted its grace period, so its thread was ended. Shared memory is all that is left. */
export class TerminatedError extends StoppedError {
  override name = 'TerminatedError';
}

/** A thread died: it exited, ran out of memory or threw outside its task. */
export class CrashError extends Error {
  override name = 'CrashError';
}

/** The pool or service that was to run the task has ended. */
export class ClosedError extends Error {
  override name = 'ClosedError';
}

/** An earlier holder of the lock threw or died, so what it guards may be half-changed. */
export class PoisonedError extends Error {
  override name = 'PoisonedError';
}

/** A thread asked for a lock that it holds already, and would have waited for ever. */
export class DeadlockError extends Error {
  override name = 'DeadlockError';
}

/** Everyone at the other end of the channel has gone. */
export class DisconnectedError extends Error {
  override name = 'DisconnectedError';
}

const OWN_ERRORS = {
  StoppedError,
  TerminatedError,
  CrashError,
  ClosedError,
  PoisonedError,
  DeadlockError,
  DisconnectedError,
};
for (const [name, kind] of Object.entries(OWN_ERRORS)) identify(kind, name);

export function isStopped(error: unknown): error is StoppedError {
  return error instanceof Error && (error.name === 'StoppedError' || error.name === 'TerminatedError');
}

export function requireCount(what: string, value: number, least: number, most = 2 ** 30): void {
  if (Number.isInteger(value) && value >= least && value <= most) return;
  throw new RangeError(`${what} must be a whole number from ${least} to ${most}, not ${value}`);
}

export function requireDuration(what: string, value: number): void {
  if (typeof value !== 'number' || !(value >= 0))
    throw new RangeError(`${what} must be 0 or more, not ${value}`);
}

export function requireSharedMemory(what: string, instead = ''): void {
  if (platform.hasSharedMemory) return;
  throw new Error(
    `${what} needs shared memory, which only a cross-origin isolated page has. ${instead}` +
      'To isolate it, send the headers Cross-Origin-Opener-Policy: same-origin and Cross-Origin-Embedder-Policy: require-corp',
  );
}

/** A thrown value in a form that crosses threads. A structured clone would drop an error's name and fields. */
export type Thrown =
  | { value: unknown }
  | { name: string; message: string; stack?: string; fields: [string, Thrown][]; errors?: Thrown[] };

const MAX_CAUSES = 16;
const KNOWN_ERRORS = [
  ...Object.values(OWN_ERRORS),
  TypeError,
  RangeError,
  SyntaxError,
  ReferenceError,
  AggregateError,
  WebAssembly.RuntimeError,
];

export function encodeThrown(thrown: unknown, outer: unknown[] = []): Thrown {
  if (!(thrown instanceof Error)) {
    try {
      return { value: structuredClone(thrown) };
    } catch {
      return { value: Object.prototype.toString.call(thrown) };
    }
  }
  const { name, message, stack } = thrown;
  if (outer.includes(thrown) || outer.length > MAX_CAUSES) return { name, message, stack, fields: [] };
  const encode = (inner: unknown) => encodeThrown(inner, [...outer, thrown]);
  const fields = Object.entries({ ...thrown, ...('cause' in thrown && { cause: thrown.cause }) });
  return {
    name,
    message,
    stack,
    fields: fields.map(([key, value]) => [key, encode(value)]),
    errors: thrown instanceof AggregateError ? thrown.errors.map(encode) : undefined,
  };
}

export function decodeThrown(thrown: Thrown): unknown {
  if ('value' in thrown) return thrown.value;
  const { name, message, stack, fields, errors } = thrown;
  const kind = KNOWN_ERRORS.find((known) => known.name === name) ?? Error;
  const error: Error = Reflect.construct(Error, [message], kind);
  if (error.name !== name) error.name = name;
  return Object.assign(
    error,
    { stack },
    Object.fromEntries(fields.map(([key, value]) => [key, decodeThrown(value)])),
    errors && { errors: errors.map(decodeThrown) },
  );
}
