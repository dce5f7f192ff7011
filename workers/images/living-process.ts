import { readFileSync } from 'node:fs';

/** The fields of Linux's record of a process, from its state on. */
function linuxStatus(pid: number): string[] {
  try {
    const text = readFileSync(`/proc/${pid}/stat`, 'latin1');
    // The name before these fields may hold spaces and brackets.
    return text.slice(text.lastIndexOf(')') + 2).split(' ');
  } catch {
    return [];
  }
}

/** Undefined once the process has died. `started`, known on Linux only, tells it from a later one with its id. */
export function livingProcess(pid: number): { started?: string } | undefined {
  try {
    process.kill(pid, 0);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EPERM') return undefined;
  }
  const status = linuxStatus(pid);
  // A killed process stays listed until its parent asks after it, which in a container may be never.
  return status[0] === 'Z' || status[0] === 'X' ? undefined : { started: status[19] };
}
