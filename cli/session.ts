import type { EngineOptions } from '../messages/engine.js';
import { Supervisor } from '../stack/engine/supervisor.js';
import { forkEngineProcess } from './engine-process.js';
import { Terminal } from './terminal.js';

const STOP_GRACE_MS = 250;

/** What a command has for its lifetime: the terminal, Ctrl+C, and an engine that ends with it. */
export class Session {
  readonly terminal = new Terminal();
  /** Aborts when the user or the system asks the command to stop. */
  readonly signal: AbortSignal;
  readonly #startProcess: typeof forkEngineProcess;
  readonly #overdue: Promise<undefined>;
  #engine: Supervisor | undefined;
  #graceMs = STOP_GRACE_MS;

  constructor(startProcess = forkEngineProcess) {
    this.#startProcess = startProcess;
    const controller = new AbortController();
    this.signal = controller.signal;
    this.#overdue = new Promise((resolve) => {
      this.signal.addEventListener('abort', () => setTimeout(resolve, this.#graceMs, undefined));
    });
    const stop = () => controller.abort();
    for (const name of ['SIGINT', 'SIGTERM', 'SIGBREAK']) process.on(name, stop);
    // Node undoes what nohup does to this signal, so a command that writes to no terminal outlives one.
    const hasTerminal = process.stdout.isTTY || process.stderr.isTTY;
    process.on('SIGHUP', () => hasTerminal && stop());
  }

  startEngine(options: EngineOptions): Supervisor {
    this.#engine = new Supervisor(this.#startProcess, options);
    this.#engine.wake();
    return this.#engine;
  }

  /** For a command that must finish something after Ctrl+C, such as saving. */
  allowAfterStop(milliseconds: number): void {
    this.#graceMs = milliseconds;
  }

  /** Waits for `work`, but not for long once the command was asked to stop. */
  untilOverdue<Value>(work: Promise<Value>): Promise<Value | undefined> {
    return Promise.race([work, this.#overdue]);
  }

  async end(): Promise<void> {
    await this.#engine?.close();
  }
}
