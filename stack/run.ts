import { stopOnAbort } from '../messages/stop-on-abort.js';
import type { Engine, JobHandle, Jobs } from '../messages/engine.js';
import type { LogLevel, Report } from '../messages/events.js';
import { failureOf, JobStopped, valueOf, type Outcome } from '../messages/outcome.js';

export interface RunOptions {
  signal?: AbortSignal;
  report?: Report;
}

/** Several engine jobs in a row that are stopped, paused and followed as one. */
export class Run {
  readonly #engine: Engine;
  readonly #report: Report;
  readonly #ending = new AbortController();
  #job?: JobHandle<unknown>;
  #paused = false;
  #wake?: () => void;
  #shareDone = 0;

  private constructor(engine: Engine, report: Report) {
    this.#engine = engine;
    this.#report = report;
  }

  static start<Value>(
    engine: Engine,
    { signal, report = () => {} }: RunOptions,
    body: (run: Run) => Promise<Value>,
  ): JobHandle<Value> {
    const run = new Run(engine, report);
    const outcome = Promise.resolve(run)
      .then(body)
      .then(
        (value): Outcome<Value> => ({ status: 'done', value }),
        (error: unknown): Outcome<Value> => {
          const cause: unknown = run.signal.aborted ? run.signal.reason : error;
          if (cause instanceof JobStopped) return { status: 'stopped' };
          return { status: 'failed', failure: failureOf(cause) };
        },
      );
    const handle = {
      outcome,
      stop: () => run.end(new JobStopped()),
      pause: () => run.#setPaused(true),
      resume: () => run.#setPaused(false),
    };
    return stopOnAbort(handle, signal);
  }

  get signal(): AbortSignal {
    return this.#ending.signal;
  }

  /** Ends the run from outside its body, with `cause` as its outcome. */
  end(cause: unknown): void {
    this.#ending.abort(cause);
    this.#wake?.();
  }

  /** Waits out a pause, and throws once the run has been ended. */
  async proceed(): Promise<void> {
    while (this.#paused && !this.signal.aborted) {
      await new Promise<void>((resolve) => (this.#wake = resolve));
    }
    this.signal.throwIfAborted();
  }

  /** Runs a job that makes up `share` of the whole run. */
  async job<Kind extends keyof Jobs>(
    kind: Kind,
    request: Jobs[Kind]['request'],
    share = 0,
    watch?: Report,
  ): Promise<Jobs[Kind]['value']> {
    await this.proceed();
    const report: Report = (event) => {
      watch?.(event);
      if (event.type === 'progress') this.progress(event.stage, share * event.done);
      else this.#report(event);
    };
    const job = this.#engine.start(kind, request, { signal: this.signal, report });
    this.#job = job;
    if (this.#paused) job.pause();
    const outcome = await job.outcome;
    this.#job = undefined;
    this.#shareDone += share;
    return valueOf(outcome);
  }

  /** Whatever a killed engine leaves half-written in this folder is to be removed. */
  willWriteIn(folder: string): void {
    this.#engine.willWriteIn?.(folder);
  }

  /** For a body that begins anew. */
  resetProgress(): void {
    this.#shareDone = 0;
  }

  /** `beyond` is the share of the run that is done on top of its finished jobs. */
  progress(stage: string, beyond = 0): void {
    this.#report({ type: 'progress', stage, done: Math.min(1, this.#shareDone + beyond) });
  }

  log(level: LogLevel, text: string, prominent?: true): void {
    this.#report({ type: 'log', level, text, ...(prominent && { prominent }) });
  }

  #setPaused(paused: boolean): void {
    this.#paused = paused;
    if (paused) return this.#job?.pause();
    this.#job?.resume();
    this.#wake?.();
  }
}
