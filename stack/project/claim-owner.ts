import { readFile, readlink } from 'node:fs/promises';
import { hostname } from 'node:os';
import { z } from 'zod';
import { livingProcess } from '../../workers/images/living-process.js';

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
  const started = livingProcess(process.pid)?.started;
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
export function isRunning(owner: Owner, observer: Owner): boolean | undefined {
  if (owner.system !== observer.system) return undefined;
  const found = livingProcess(owner.pid);
  if (!found) return false;
  return found.started === undefined ? undefined : found.started === owner.started;
}
