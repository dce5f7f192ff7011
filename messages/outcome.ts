export interface Failure {
  /** `input`: the user can mend it. `output`: writing failed. `crash`: the engine's process died. */
  kind: 'input' | 'output' | 'crash' | 'internal';
  message: string;
  /** Code that offers a remedy decides by this, never by the message's wording. */
  cause?: 'outputs-exist';
  stack?: string;
}

/** How a job ended. Jobs resolve to this and never reject, so nothing is lost between processes. */
export type Outcome<Value> =
  { status: 'done'; value: Value } | { status: 'stopped' } | { status: 'failed'; failure: Failure };

/** A job failed. */
export class JobError extends Error {
  override name = 'JobError';

  constructor(readonly failure: Failure) {
    super(failure.message);
  }
}

/** A job was stopped before it had a value. */
export class JobStopped extends Error {
  override name = 'JobStopped';

  constructor() {
    super('Stopped');
  }
}

/** For code that goes on only after a job is done: throws `JobError` or `JobStopped` otherwise. */
export function valueOf<Value>(outcome: Outcome<Value>): Value {
  if (outcome.status === 'done') return outcome.value;
  throw outcome.status === 'failed' ? new JobError(outcome.failure) : new JobStopped();
}

export function failureOf(error: unknown): Failure {
  if (error instanceof JobError) return error.failure;
  if (!(error instanceof Error)) return { kind: 'internal', message: String(error) };
  if (error.name === 'InputError') return { kind: 'input', message: error.message };
  if (error.name === 'OutputsExistError')
    return { kind: 'input', message: error.message, cause: 'outputs-exist' };
  if (error.name === 'OutputError') return { kind: 'output', message: error.message };
  return { kind: 'internal', message: error.message, stack: error.stack };
}
