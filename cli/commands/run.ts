import { dirname, resolve } from 'node:path';
import type { Command } from 'commander';
import { MOST_THREADS } from '../../messages/engine-limits.js';
import type { Report } from '../../messages/events.js';
import { valueOf } from '../../messages/outcome.js';
import type { OutputEvent, RunFolder } from '../../messages/run.js';
import { UsageError } from '../exit-status.js';
import { countFor } from '../flags/values.js';
import { plainLines, plainText } from '../plain-text.js';
import type { Session } from '../session.js';

/** Longer than the job's own grace period, and than writing the largest memory to a slow disk. */
const STOP_MS = { plain: 2000, saving: 300_000 };

interface RunFlags {
  threads?: number;
  call?: string;
  saveMemory?: string;
  dir?: RunFolder[];
}

function addFolder(text: string, folders: RunFolder[] = []): RunFolder[] {
  const [path, name = path, ...rest] = text.split('::');
  if (!path || !name || rest.length > 0)
    throw new UsageError(`--dir takes FOLDER or FOLDER::NAME, not "${text}".`);
  return [...folders, { path: resolve(path), name }];
}

export function define(command: Command, session: Session): void {
  command
    .description(
      'run your own JavaScript module, WebAssembly function or WASI command, so that it can be stopped',
    )
    .argument('<job>', 'a JavaScript module, which runs with your rights, or a .wasm file')
    .argument('[arguments...]', 'for the job; a WebAssembly function takes numbers')
    .option(
      '--call <export>',
      "the function to call (default: a JavaScript module's default export, or a WASI command)",
    )
    .option(
      '--dir <folder[::name]>',
      'let a WASI module read and change this folder; may be repeated',
      addFolder,
    )
    .option('--save-memory <file>', "write a .wasm job's memory there when it finishes, and on Ctrl+C")
    .option(
      '--threads <n>',
      "the size of a JavaScript job's pool (default: one per core)",
      countFor('--threads', MOST_THREADS),
    )
    .option('-v, --verbose', "also show the job's debug lines", () => 2);
  command.action(async (job: string, args: string[], flags: RunFlags) => {
    const { signal, terminal } = session;
    const saveMemory = flags.saveMemory === undefined ? undefined : resolve(flags.saveMemory);
    session.allowAfterStop(saveMemory ? STOP_MS.saving : STOP_MS.plain);

    const printOutput = ({ stdout, text }: OutputEvent) => {
      if (stdout === 'line') terminal.print(text.split('\t').map(plainText).join('\t'));
      else if (!process.stdout.write(stdout)) running.pause();
    };
    // What a job logs is meant to be seen, with or without -v.
    const report: Report = (event) => {
      if (event.type !== 'log') return terminal.report(event);
      if ('stdout' in event) return printOutput(event as OutputEvent);
      for (const line of event.text.split('\n')) {
        if (event.level === 'info') terminal.note(line);
        else terminal.log(event.level, line);
      }
    };
    const engine = session.startEngine({ threads: flags.threads });
    if (saveMemory) engine.willWriteIn(dirname(saveMemory));
    const request = {
      file: resolve(job),
      call: flags.call,
      args,
      saveMemory,
      folders: flags.dir,
      rawOutput: !process.stdout.isTTY,
    };
    const running = engine.start('run', request, { signal, report });
    // A job waits for a slow reader of its output, and ends with one that has left.
    let lostOutput: NodeJS.ErrnoException | undefined;
    process.stdout.on('drain', () => running.resume());
    process.stdout.on('error', (error) => ((lostOutput ??= error), running.stop()));
    const outcome = await running.outcome;
    if (!lostOutput) await new Promise((resolve) => process.stdout.write('', resolve));
    if (lostOutput?.code === 'EPIPE') return;
    if (lostOutput) throw new Error(`The job's output could not be printed: ${lostOutput.message}`);
    // And so is the stack of its failure.
    terminal.verbosity ||= 1;
    const { text } = valueOf(outcome);
    if (text) terminal.print(plainLines(text));
  });
}
