import { utilityProcess } from 'electron';
import { join } from 'node:path';
import type { EngineProcess } from '../../messages/link.js';

const ENTRY = join(import.meta.dirname, '../workers/jobs/engine/process.js');

export function forkEngine(serviceName: string): EngineProcess {
  const child = utilityProcess.fork(ENTRY, [], { serviceName });
  // A fatal error of V8 is followed by `exit`, and would be thrown here if nothing listened.
  child.on('error', () => {});
  const exited = new Promise<string>((resolve) =>
    child.once('exit', (code) =>
      resolve(`The engine stopped unexpectedly (code ${code}); it may have run out of memory.`),
    ),
  );
  function kill(): void {
    if (child.pid === undefined) return void child.once('spawn', kill);
    try {
      process.kill(child.pid, 'SIGKILL');
    } catch {
      // It has just died by itself.
    }
  }
  return {
    kill,
    send: (message) => child.postMessage(message),
    onMessage: (listener) => child.on('message', listener),
    onClose: (listener) => void exited.then(listener),
  };
}
