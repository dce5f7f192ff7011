// WASI preview 1 for a job: Node's own, but for its streams, its sleep and the bounds of its folders.
import { openSync } from 'node:fs';
import { realpath, stat } from 'node:fs/promises';
import { devNull } from 'node:os';
import { basename } from 'node:path';
import { InputError, systemCause } from '../../../images/errors.js';
import type { Report } from '../../../../messages/events.js';
import type { RunFolder, RunRequest } from '../../../../messages/run.js';
import { type Calls, GuestMemory } from './calls.js';
import { confinedCalls } from './folders.js';
import { streamCalls } from './streams.js';
import { waitingCalls } from './waiting.js';

class Exit {
  constructor(readonly status: number) {}
}

async function requireFolder({ path }: RunFolder): Promise<string> {
  const refuse = (reason?: string) => new InputError(`Cannot give the job the folder ${path}: ${reason}`);
  const real = await realpath(path).catch((error) => Promise.reject(refuse(systemCause(error))));
  if (!(await stat(real)).isDirectory()) throw refuse('it is not a folder');
  return real;
}

/** The real path of each folder, by the name that the module knows it by. */
async function preopensFor(folders: RunFolder[]): Promise<Record<string, string>> {
  const preopens: Record<string, string> = Object.create(null);
  for (const folder of folders) {
    if (folder.name in preopens) throw new InputError(`The job is given two folders as "${folder.name}"`);
    preopens[folder.name] = await requireFolder(folder);
  }
  return preopens;
}

export async function startWasi(request: RunRequest, memoryOf: () => WebAssembly.Memory, report: Report) {
  const { file, args = [], folders = [], rawOutput = false } = request;
  // This thread is the job's own, and Node's warning that its WASI is experimental is not the job's output.
  process.removeAllListeners('warning');
  const { WASI } = await import('node:wasi');
  const preopens = await preopensFor(folders);
  const [stdin, stdout, stderr] = ['r', 'w', 'w'].map((mode) => openSync(devNull, mode));
  const wasi = new WASI({
    version: 'preview1',
    args: [basename(file), ...args],
    preopens,
    stdin,
    stdout,
    stderr,
  });

  const memory = new GuestMemory(memoryOf);
  const system = wasi.wasiImport as Calls;
  const confined = { ...system, ...confinedCalls(system, memory, Object.values(preopens)) };
  const streams = streamCalls(confined, memory, report, rawOutput);
  const exit = (status: number) => {
    throw new Exit(status);
  };
  const calls: Calls = { ...confined, ...streams.calls, ...waitingCalls(memory), proc_exit: exit };

  return {
    calls,
    /** Gives what `call` gives, or nothing if the module exits with status 0. */
    run<Result>(call: () => Result): Result | undefined {
      wasi.initialize({ exports: { memory: memoryOf() } });
      try {
        return call();
      } catch (error) {
        if (!(error instanceof Exit)) throw error;
        if (error.status === 0) return undefined;
        throw Object.assign(new Error(`${basename(file)} exited with status ${error.status}`), {
          stack: undefined,
        });
      } finally {
        streams.end();
      }
    },
  };
}
