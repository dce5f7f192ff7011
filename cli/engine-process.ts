import { fork } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import type { EngineProcess } from '../messages/link.js';

const ENTRY = fileURLToPath(new URL('../workers/jobs/engine/process.js', import.meta.url));

export function forkEngineProcess(): EngineProcess {
  const child = fork(ENTRY, {
    serialization: 'advanced',
    // Stdout is for results alone, so anything that the engine prints joins stderr.
    stdio: ['ignore', 2, 2, 'ipc'],
    env: {
      // Each large frame needs fresh memory, which glibc then takes in huge pages: far fewer page faults.
      GLIBC_TUNABLES: 'glibc.malloc.hugetlb=1',
      ...process.env,
      // The engine opens no connection, and reading certificates can double the time that Node takes to start.
      NODE_EXTRA_CA_CERTS: undefined,
    },
  });
  const ended = new Promise<string>((resolve) => {
    child.on('error', (error) => resolve(`The engine could not be started: ${error.message}`));
    child.once('exit', (code, signal) => {
      const hint = signal === 'SIGKILL' ? ' If memory ran out, try a lower --memory.' : '';
      resolve(`The engine ended unexpectedly (${signal ?? `status ${code}`}).${hint}`);
    });
  });
  return {
    // A send fails only when the engine is gone, which `onClose` reports.
    send: (message) => void child.send(message as object, () => {}),
    onMessage: (listener) => child.on('message', listener),
    onClose: (listener) => void ended.then(listener),
    kill: () => void child.kill('SIGKILL'),
  };
}
