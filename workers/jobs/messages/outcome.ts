export interface Failure {
  /** `input`: the user can mend it. `output`: writing failed. `crash`: the engine's process died. */
  kind: 'input' | 'output' | 'crash' | 'internal';
  message: string;
  stack?: string;
}

/** How a job ended. Jobs resolve to this and never reject, so nothing is lost between processes. */
export type Outcome<Value> =
  { status: 'done'; value: Value } | { status: 'stopped' } | { status: 'failed'; failure: Failure };
