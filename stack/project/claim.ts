// A claim is a hidden folder beside the project that holds one file, whose name no other claim has.
// It is taken by renaming a folder into place, which fails while the folder there holds a file, and
// broken by removing that one file. So of runners that find the same dead claim only one gets it, and
// none can remove its successor's. (Lock files that are broken by their fixed name allow both.)

import { randomUUID } from 'node:crypto';
import { lstat, mkdir, open, readdir, rename, rm, rmdir, stat, writeFile } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { InputError, OutputError } from '../../workers/images/errors.js';
import { unwritable } from '../../workers/images/write-atomically.js';
import { isRunning, parseOwner, thisProcess, type Owner } from './claim-owner.js';

const HEARTBEAT_MS = 1000;
/** A holder that cannot be seen directly counts as dead after this long without a heartbeat. */
const SILENCE_MS = 15_000;
const POLL_MS = 100;
const MAX_FAILED_RENAMES = 20;

/** Another runner has the stack. */
export class ClaimedError extends InputError {
  constructor(project: string, owner?: Owner) {
    const who = owner ? `process ${owner.pid} on ${owner.host}` : 'another runner';
    super(`${project} is in use by ${who}`);
  }
}

export interface Claim {
  /** Aborts when the claim was taken over, as it is after a long freeze of this process. */
  lost: AbortSignal;
  /** Throws a `ClaimedError` unless the claim is still held. Call it before writing. */
  confirm(): Promise<void>;
  release(): Promise<void>;
}

const codeOf = (error: unknown) => (error as NodeJS.ErrnoException).code;
const ignore = () => undefined;

/**
 * Takes the claim on a project, or throws a `ClaimedError` once its holder is known to be alive. For a
 * holder on another host that takes one heartbeat, and for a dead one there `SILENCE_MS` at most.
 */
export async function claimProject(project: string, signal?: AbortSignal): Promise<Claim> {
  const folder = join(dirname(project), `.${basename(project)}.claim`);
  const me = await thisProcess();
  let firstSeen: Holder | undefined;
  let failedRenames = 0;
  try {
    for (;;) {
      signal?.throwIfAborted();
      const { file, now, error } = await tryToTake(folder, me);
      if (file) return hold(project, file, me);
      const holder = await readHolder(folder);
      if (!holder || now === undefined) {
        if (++failedRenames > MAX_FAILED_RENAMES) throw error;
        // Windows renames onto no folder, even an empty one.
        await rmdir(folder).catch(ignore);
        await sleep(failedRenames * 5);
        continue;
      }
      if (firstSeen?.file !== holder.file) firstSeen = holder;
      const running = holder.owner && isRunning(holder.owner, me);
      if (running ?? holder.beat !== firstSeen.beat) throw new ClaimedError(project, holder.owner);
      const silence = Math.max(now - holder.beat, performance.now() - firstSeen.readAt);
      if (running === false || silence > SILENCE_MS) await rm(holder.file, { force: true });
      else await sleep(POLL_MS, undefined, { signal });
    }
  } catch (error) {
    throw unwritable(project, error);
  }
}

/** `now` is the time by the disk's clock, which hosts agree on even when their own clocks differ. */
async function tryToTake(folder: string, me: Owner) {
  const name = randomUUID();
  const staging = `${folder}-${name}`;
  let now: number | undefined;
  await mkdir(staging);
  try {
    await writeFile(join(staging, name), JSON.stringify(me));
    now = (await stat(join(staging, name))).mtimeMs;
    await rename(staging, folder);
  } catch (error) {
    await rm(staging, { recursive: true, force: true });
    return { now, error };
  }
  await sweepStaging(folder).catch(ignore);
  return { file: join(folder, name) };
}

/** Removes what runners left that were killed while trying. Those that are trying now try again. */
async function sweepStaging(folder: string): Promise<void> {
  for (const name of await readdir(dirname(folder))) {
    if (!name.startsWith(`${basename(folder)}-`)) continue;
    // Moved aside first, so that its runner cannot rename it into place while it is being emptied.
    const aside = `${folder}-${randomUUID()}`;
    await rename(join(dirname(folder), name), aside).catch(ignore);
    await rm(aside, { recursive: true, force: true });
  }
}

interface Holder {
  file: string;
  owner?: Owner;
  beat: number;
  readAt: number;
}

async function readHolder(folder: string): Promise<Holder | undefined> {
  try {
    // Were it a link, breaking the claim would remove a file somewhere else.
    if (!(await lstat(folder)).isDirectory()) throw new OutputError(`${folder} is in the way`);
    const [name] = await readdir(folder);
    if (name === undefined) return undefined;
    const file = join(folder, name);
    // Opening, unlike a plain stat, makes an NFS client ask the server again.
    const handle = await open(file);
    try {
      const owner = parseOwner(await handle.readFile('utf8'));
      return { file, owner, beat: (await handle.stat()).mtimeMs, readAt: performance.now() };
    } finally {
      await handle.close();
    }
  } catch (error) {
    if (codeOf(error) === 'ENOENT' || codeOf(error) === 'ESTALE') return undefined;
    throw error;
  }
}

function hold(project: string, file: string, me: Owner): Claim {
  const lost = new AbortController();
  // A write, rather than setting the time, has the disk's clock date the heartbeat.
  const beat = () =>
    writeFile(file, JSON.stringify(me), { flag: 'r+' }).catch((error: unknown) => {
      if (codeOf(error) === 'ENOENT') lost.abort(new ClaimedError(project));
    });
  const timer = setInterval(beat, HEARTBEAT_MS).unref();
  return {
    lost: lost.signal,
    async confirm() {
      await beat();
      lost.signal.throwIfAborted();
    },
    async release() {
      clearInterval(timer);
      await rm(file, { force: true }).catch(ignore);
      await rmdir(dirname(file)).catch(ignore);
    },
  };
}
