import { constants } from 'node:fs';
import { access, open, stat } from 'node:fs/promises';
import { basename, dirname, extname } from 'node:path';
import { InputError, systemCause } from '../../images/errors.js';
import { findInput } from '../../images/same-file.js';
import { defineModule } from '../../threads/modules.js';
import { Pool } from '../../threads/pool.js';
import { scope } from '../../threads/scope.js';
import { startService } from '../../threads/service.js';
import { isStopped, StoppedError } from '../../threads/errors.js';
import type { JobContext } from '../job-context.js';
import { failureOf } from '../../../messages/outcome.js';
import type { RunRequest, RunResult } from '../../../messages/run.js';

const GRACE_MS = 1000;
const WASM_MAGIC = '\0asm';

const script = defineModule<typeof import('./script.js')>(new URL('./script.js', import.meta.url));
const wasm = defineModule<typeof import('./wasm.js')>(new URL('./wasm.js', import.meta.url));

async function isWebAssembly(file: string): Promise<boolean> {
  let handle;
  try {
    handle = await open(file);
    const { buffer } = await handle.read(Buffer.alloc(WASM_MAGIC.length));
    return buffer.toString('latin1') === WASM_MAGIC || extname(file).toLowerCase() === '.wasm';
  } catch (cause) {
    throw new InputError(`Cannot read ${file}: ${systemCause(cause)}`, { cause });
  } finally {
    await handle?.close();
  }
}

/** Before the job starts, so that hours of work do not end in a mistyped folder. */
async function requireWritable(path: string, job: string): Promise<void> {
  const refuse = (reason?: string) => new InputError(`Cannot save the memory as ${path}: ${reason}`);
  await access(`${dirname(path)}/`, constants.W_OK).catch((error) =>
    Promise.reject(refuse(systemCause(error))),
  );
  const existing = await stat(path).catch(() => undefined);
  if (existing && !existing.isFile()) throw refuse('it is not a file');
  if (await findInput([path], [job])) throw refuse('that is the job itself');
}

/** The job has a pool of its own: it may use every thread, and leave anything behind on them. */
function runScript({ pool, token, report }: JobContext, request: RunRequest): Promise<string> {
  if (request.saveMemory) {
    throw new InputError(`${request.file} is not WebAssembly, so it has no memory to save`);
  }
  if (request.folders?.length) {
    throw new InputError(
      `${request.file} is not WebAssembly: it reaches every folder, and cannot be kept to some`,
    );
  }
  return scope(async ({ own }) => {
    const threads = own(new Pool({ threads: pool.threads, graceMs: GRACE_MS }));
    await threads.ready;
    const text = await threads.spawn(script.runScript, [request, report], {
      token,
      name: basename(request.file),
    });
    if (token.stopped && text) report({ type: 'log', level: 'info', text: `Stopped with: ${text}` });
    return text;
  });
}

async function runWasm({ token, report }: JobContext, request: RunRequest): Promise<string> {
  const { file, saveMemory } = request;
  if (saveMemory) await requireWritable(saveMemory, file);
  return scope(async ({ own }) => {
    // Nothing is lost by terminating the thread while it is still instrumenting.
    const starting = startService(wasm.loadWasm, [request], { token, graceMs: 0, name: basename(file) });
    const job = own(
      await starting.catch((error) => {
        if (!isStopped(error)) throw error;
        const text = 'The job had not started, so no memory was saved';
        if (saveMemory) report({ type: 'log', level: 'warning', text });
        throw new StoppedError();
      }),
    );
    const text = await job.call('run', [report], { token, graceMs: GRACE_MS }).catch((error) => {
      if (error?.name !== 'StoppedError') throw error;
      return '';
    });
    if (saveMemory) {
      await job.call('saveMemory', [saveMemory], { graceMs: Infinity });
      report({ type: 'log', level: 'info', text: `Saved the memory as ${saveMemory}` });
    }
    return text;
  });
}

/** Runs a user's own JavaScript module or WebAssembly file. */
export async function userJob(context: JobContext, request: RunRequest): Promise<RunResult> {
  try {
    const run = (await isWebAssembly(request.file)) ? runWasm : runScript;
    return { text: await run(context, request) };
  } catch (error) {
    if (isStopped(error) && error.name === 'TerminatedError') {
      context.report({ type: 'log', level: 'warning', text: error.message });
    } else if (context.token.stopped && !isStopped(error)) {
      // The outcome will be `stopped`, which has no room for this.
      context.report({ type: 'log', level: 'error', text: failureOf(error).message });
    }
    throw error;
  }
}
