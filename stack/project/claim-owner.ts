import { readFile, readlink } from 'node:fs/promises';
import { hostname } from 'node:os';
import { z } from 'zod';

const ownerSchema = z.object({
  version: z.literal(1),
  host: z.string(),
  pid: z.number().int().positive(),
  /** Equal for two processes that can see each other's ids. Host names are not: containers share them. */
  system: z.string(),
  /** Tells the process from a later one with its id. Known on Linux only. */
  started: z.string().optional(),
});

/** The process that holds a claim. */
export type Owner = z.infer<typeof ownerSchema>;

export async function thisProcess(): Promise<Owner> {
  const system = await Promise.all([
    readFile('/proc/sys/kernel/random/boot_id', 'utf8'),
    readlink('/proc/self/ns/pid'),
  ]).then(([boot, namespace]) => `${boot.trim()} ${namespace}`, hostname);
  const started = (await linuxStatus(process.pid))?.started;
  return { version: 1, host: hostname(), pid: process.pid, system, started };
}

export function parseOwner(text: string): Owner | undefined {
  try {
    return ownerSchema.parse(JSON.parse(text));
  } catch {
    return undefined;
  }
}

/** Whether `owner` still runs, or undefined where `observer` cannot tell. */
export async function isRunning(owner: Owner, observer: Owner): Promise<boolean | undefined> {
  if (owner.system !== observer.system) return undefined;
  try {
    process.kill(owner.pid, 0);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ESRCH') return false;
  }
  const status = await linuxStatus(owner.pid);
  return status && !status.zombie && status.started === owner.started;
}

async function linuxStatus(pid: number) {
  const text = await readFile(`/proc/${pid}/stat`, 'utf8').catch(() => undefined);
  // The name before these fields may hold spaces and brackets.
  const fields = text?.slice(text.lastIndexOf(')') + 2).split(' ');
  return fields && { zombie: fields[0] === 'Z', started: fields[19] };
}
