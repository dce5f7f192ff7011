import type { JobAction } from '../../messages/bridge-commands.js';
import type { Progress } from '../../messages/bridge-state.js';
import type { JobHandle } from '../../messages/engine.js';
import type { LogLevel, Report } from '../../messages/events.js';
import type { Outcome } from '../../messages/outcome.js';
import type { Supervisor } from '../../stack/engine/supervisor.js';
import { TimeLeft } from './time-left.js';

const STOP_DEADLINE_MILLISECONDS = 5000;

const STATUS_AFTER = { pause: 'paused', resume: 'running', stop: 'stopping' } as const;

interface WatchOptions<Value> {
  engine: Supervisor;
  /** An engine that has not answered a stop after this long is taken to hang, and is killed. */
  stopDeadline?: number;
  start(report: Report): JobHandle<Value>;
  show(progress: Progress): void;
  log(level: LogLevel, text: string): void;
}

/** A job as the user sees and controls it. */
export class WatchedJob<Value = unknown> {
  readonly outcome: Promise<Outcome<Value>>;
  readonly #options: WatchOptions<Value>;
  readonly #handle: JobHandle<Value>;
  #progress: Progress = { status: 'running', stage: 'Working', done: 0, secondsLeft: null };
  #timeLeft = new TimeLeft();

  constructor(options: WatchOptions<Value>) {
    this.#options = options;
    this.#update({});
    this.#handle = options.start((event) => {
      if (event.type === 'log') options.log(event.level, event.text);
      if (event.type !== 'progress') return;
      const { stage, done } = event;
      this.#update({ stage, done, secondsLeft: this.#timeLeft.estimate(done, performance.now()) });
    });
    this.outcome = this.#handle.outcome;
  }

  control(action: JobAction): void {
    const status = STATUS_AFTER[action];
    if (this.#progress.status === 'stopping' || this.#progress.status === status) return;
    this.#handle[action]();
    // Time spent paused says nothing of the time left.
    this.#timeLeft = new TimeLeft();
    this.#update({ status });
    if (action !== 'stop') return;
    const { engine, stopDeadline = STOP_DEADLINE_MILLISECONDS } = this.#options;
    const deadline = setTimeout(() => engine.kill(), stopDeadline);
    void this.outcome.then(() => clearTimeout(deadline));
  }

  #update(changes: Partial<Progress>): void {
    this.#progress = { ...this.#progress, ...changes };
    this.#options.show(this.#progress);
  }
}
