import type { Engine, EngineOptions } from '../../messages/engine.js';
import type { EngineProcess } from '../../messages/link.js';
import { removeLeftovers } from '../../workers/images/write-atomically.js';
import { connectEngine } from './client.js';

interface Started {
  child: EngineProcess;
  engine: Engine;
  isDead: boolean;
  /** Resolves once the process is gone and its temporary files with it. */
  gone: Promise<unknown>;
}

/**
 * An engine in a process of its own, which starts when it is needed. Once that has died, with all that it had
 * loaded, jobs fail as a crash until it is forgotten.
 */
export class Supervisor implements Engine {
  /** Called after the process has died unasked, before its pending jobs fail with the same reason. */
  onDeath: (reason: string) => void = () => {};

  readonly #fork: () => EngineProcess;
  readonly #options: EngineOptions;
  readonly #outputFolders = new Set<string>();
  #started: Started | undefined;

  constructor(fork: () => EngineProcess, options: EngineOptions = {}) {
    this.#fork = fork;
    this.#options = options;
  }

  /** Starts the process ahead of the first job. */
  wake(): Engine {
    return (this.#started ??= this.#spawn()).engine;
  }

  /** After a death, lets the next job start a new process. */
  forget(): void {
    if (this.#started?.isDead) this.#started = undefined;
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
    if (!this.#started?.isDead) this.#started?.child.kill();
  }

  /** Kills the process: none can exit in order while a codec is in the middle of a file. */
  async close(): Promise<void> {
    const started = this.#started;
    void started?.engine.close();
    this.kill();
    this.#started = undefined;
    await started?.gone;
  }

  #spawn(): Started {
    const child = this.#fork();
    const gone = new Promise<void>((resolve) =>
      child.onClose((reason) => {
        resolve();
        started.isDead = true;
        if (this.#started === started) this.onDeath(reason);
      }),
    ).then(() => Promise.all([...this.#outputFolders].map(removeLeftovers)));
    const started = { child, engine: connectEngine(child, this.#options), isDead: false, gone };
    return started;
  }
}
