// Runs a user's JavaScript module, on a thread of the job's pool.
import { Console } from 'node:console';
import { Writable } from 'node:stream';
import { pathToFileURL } from 'node:url';
import { format, inspect } from 'node:util';
import { InputError } from '../../images/errors.js';
import * as threads from '../../threads/index.js';
import { load } from '../../threads/modules.js';
import { isGenerator, step } from '../../threads/step.js';
import type { LogLevel, Report } from '../../../messages/events.js';
import type { RunRequest } from '../../../messages/run.js';
import { progressReporter } from './progress.js';

/** A busy thread's own output would arrive only when it is done. */
function captureConsole(log: (level: LogLevel, text: string) => void): void {
  const consoleAt = (level: LogLevel) => {
    const write = (text: string, _: unknown, done: () => void) => (
      log(level, text.replace(/\n$/, '')),
      done()
    );
    return new Console({ stdout: new Writable({ write, decodeStrings: false }), ignoreErrors: false });
  };
  Object.assign(console, consoleAt('info'), {
    debug: consoleAt('debug').log,
    warn: consoleAt('warning').log,
    error: consoleAt('error').log,
  });
}

async function findFunction({ file, call = 'default' }: RunRequest): Promise<(job: object) => unknown> {
  const exports = await load(pathToFileURL(file).href).catch((cause) => {
    if (threads.isStopped(cause)) throw cause;
    throw new InputError(`Cannot load ${file}: ${cause instanceof Error ? cause.message : cause}`, { cause });
  });
  const found = exports[call];
  if (typeof found === 'function') return found as (job: object) => unknown;
  const others = Object.keys(exports).filter((name) => typeof exports[name] === 'function');
  const wanted = call === 'default' ? 'no function as its default' : `no function "${call}"`;
  throw new InputError(
    `${file} exports ${wanted}${others.length > 0 ? `. It has: ${others.join(', ')}` : ''}`,
  );
}

const WHOLE = { depth: null, maxArrayLength: null, maxStringLength: null };

export async function runScript(request: RunRequest, report: Report): Promise<string> {
  const log = (level: LogLevel, text: string) => report({ type: 'log', level, text });
  captureConsole(log);
  const token = threads.currentToken();
  const progress = progressReporter(report);
  const run = await findFunction(request);
  const job = {
    args: request.args ?? [],
    token,
    progress,
    log: (...values: unknown[]) => log('info', format(...values)),
    threads,
  };
  let value = await run(job);
  if (isGenerator(value))
    value = await step(value, token, (done) => typeof done === 'number' && progress(done));
  if (value === undefined) return '';
  return typeof value === 'object' ? inspect(value, WHOLE) : String(value);
}
