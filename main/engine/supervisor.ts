import { connectEngine } from '../../stack/engine/client.js';
import { removeLeftovers } from '../../stack/files.js';
import type { Engine, EngineOptions } from '../../messages/engine.js';
import { type EngineProcess, forkEngine } from './utility-process.js';

interface Running {
  child: EngineProcess;
  engine: Engine;
  /** Resolves once the process is gone and its temporary files with it. */
  gone: Promise<unknown>;
}

/** An engine in a utility process that starts when it is needed, and again after it has died. */
export class Supervisor implements Engine {
  /** Called after the process has died unasked, before its pending jobs fail with the same reason. */
  onDeath: (reason: string) => void = () => {};

  readonly #name: string;
  readonly #options: EngineOptions;
  readonly #outputFolders = new Set<string>();
  #running: Running | undefined;

  constructor(name: string, options: EngineOptions = {}) {
    this.#name = name;
    this.#options = options;
  }

  /** Starts the process ahead of the first job. */
  wake(): Engine {
    return (this.#running ??= this.#spawn()).engine;
  }

  start: Engine['start'] = (kind, request, options) => {
    if ('directory' in request) this.willWriteIn(request.directory);
    return this.wake().start(kind, request, options);
  };

  willWriteIn(folder: string): void {
    this.#outputFolders.add(folder);
  }

  /** Counts as a death. */
  kill(): void {
    this.#running?.child.kill();
  }

  async close(): Promise<void> {
    const running = this.#running;
    if (!running) return;
    this.#running = undefined;
    void running.engine.close();
    running.child.kill();
    await running.gone;
  }

  #spawn(): Running {
    const child = forkEngine(this.#name);
    child.onClose((reason) => {
      if (this.#running?.child !== child) return;
      this.#running = undefined;
      this.onDeath(reason);
    });
    const gone = child.exited.then(() => Promise.all([...this.#outputFolders].map(removeLeftovers)));
    return { child, engine: connectEngine(child, this.#options), gone };
  }
}
