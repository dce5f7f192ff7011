import { type UtilityProcess, utilityProcess } from 'electron';
import { join } from 'node:path';
import { connectEngine } from '../../workers/jobs/engine/client.js';
import { removeLeftovers } from '../../workers/jobs/files.js';
import type { Engine, EngineOptions } from '../../workers/jobs/messages/engine.js';

const ENTRY = join(import.meta.dirname, '../workers/jobs/engine/process.js');

interface Running {
  child: UtilityProcess;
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

  /** Counts as a death. No gentler signal ends a process that hangs or is inside a codec. */
  kill(): void {
    if (this.#running) killOutright(this.#running.child);
  }

  async close(): Promise<void> {
    const running = this.#running;
    if (!running) return;
    this.#running = undefined;
    void running.engine.close();
    killOutright(running.child);
    await running.gone;
  }

  #spawn(): Running {
    const child = utilityProcess.fork(ENTRY, [], { serviceName: this.#name });
    // A fatal error of V8 is followed by `exit`, and would be thrown here if nothing listened.
    child.on('error', () => {});
    const exited = new Promise<string>((resolve) =>
      child.once('exit', (code) => {
        const reason = `The engine stopped unexpectedly (code ${code}); it may have run out of memory.`;
        resolve(reason);
        if (this.#running?.child !== child) return;
        this.#running = undefined;
        this.onDeath(reason);
      }),
    );
    const engine = connectEngine(
      {
        send: (message) => child.postMessage(message),
        onMessage: (listener) => child.on('message', listener),
        onClose: (listener) => void exited.then(listener),
      },
      this.#options,
    );
    const gone = exited.then(() => Promise.all([...this.#outputFolders].map(removeLeftovers)));
    return { child, engine, gone };
  }
}

function killOutright(child: UtilityProcess): void {
  if (child.pid === undefined) return void child.once('spawn', () => killOutright(child));
  try {
    process.kill(child.pid, 'SIGKILL');
  } catch {
    // It has just died by itself.
  }
}
