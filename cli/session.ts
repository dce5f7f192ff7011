import type { Engine, EngineOptions } from '../messages/engine.js';
import type { EngineProcess } from './engine-process.js';
import { Terminal } from './terminal.js';

const STOP_GRACE_MS = 250;

/** What a command has for its lifetime: the terminal, Ctrl+C, and engines that end with it. */
export class Session {
  readonly terminal = new Terminal();
  /** Aborts when the user or the system asks the command to stop. */
  readonly signal: AbortSignal;
  readonly #startProcess: (() => EngineProcess) | undefined;
  readonly #running = new Map<EngineProcess, Promise<unknown>>();
  readonly #directories = new Set<string>();
  readonly #overdue: Promise<undefined>;
  #graceMs = STOP_GRACE_MS;

  constructor(startProcess?: () => EngineProcess) {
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

  /**
   * An engine in a process of its own. No process can exit in order while a codec is in the middle of a
   * file, which may take seconds; this one is killed instead.
   */
  async engine(options: EngineOptions = {}): Promise<Engine> {
    const child = (this.#startProcess ?? (await import('./engine-process.js')).forkEngineProcess)();
    const gone = new Promise((resolve) => child.onClose(resolve));
    this.#running.set(child, gone);
    void gone.then(() => this.#running.delete(child));
    const { connectEngine } = await import('../stack/engine/client.js');
    return connectEngine(child, options);
  }

  /** Whatever a killed engine leaves half-written in this folder is removed when the command ends. */
  willWriteIn(directory: string): void {
    this.#directories.add(directory);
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
    for (const child of this.#running.keys()) child.kill();
    await Promise.all(this.#running.values());
    if (this.#directories.size === 0) return;
    const { removeLeftovers } = await import('../stack/files.js');
    await Promise.allSettled([...this.#directories].map((directory) => removeLeftovers(directory)));
  }
}
