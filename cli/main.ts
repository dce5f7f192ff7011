import { failureOf } from '../messages/outcome.js';
import type { EngineProcess } from '../messages/link.js';
import { EXIT } from './exit-status.js';
import { runProgram } from './program.js';
import { Session } from './session.js';
import type { Terminal } from './terminal.js';

function explain(error: unknown, terminal: Terminal): void {
  const { kind, message, stack } = failureOf(error);
  terminal.log('error', message);
  for (const line of stack?.split('\n') ?? []) terminal.log('info', line);
  process.exitCode = kind === 'input' ? EXIT.input : EXIT.error;
}

/**
 * Runs a command line and ends the process. `startEngineProcess` is for a host where Node cannot fork, as
 * in the installed app.
 */
export async function main(words: string[], startEngineProcess?: () => EngineProcess): Promise<void> {
  const session = new Session(startEngineProcess);
  const { signal, terminal } = session;
  try {
    await session.untilOverdue(runProgram(words, session));
  } catch (error) {
    if (!signal.aborted) explain(error, terminal);
  }
  await session.end();
  terminal.eraseBar();
  if (signal.aborted) terminal.note('Stopped.');
  if ((await session.untilOverdue(terminal.flush())) === false) process.exitCode = EXIT.error;
  process.exit(signal.aborted ? EXIT.stopped : (process.exitCode ?? EXIT.ok));
}
