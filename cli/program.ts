import { createRequire } from 'node:module';
import { COMMANDS } from './commands/list.js';
import { expandHomeFolder } from './flags/home-folder.js';
import { joinAreaArguments } from './flags/values.js';
import { EXIT } from './exit-status.js';
import { plainLines } from './plain-text.js';
import type { Session } from './session.js';

// Importing a CommonJS package makes Node scan its source first; requiring it does not.
const require = createRequire(import.meta.url);
const { Command, CommanderError } = require('commander') as typeof import('commander');

/** Runs the command that `words` name. Only that command's code is loaded. */
export async function runProgram(words: string[], session: Session): Promise<void> {
  const { version, description } = require('../../package.json') as Record<'version' | 'description', string>;
  const program = new Command('stillstack')
    .description(description)
    .version(version)
    .enablePositionalOptions()
    .showHelpAfterError('Add --help to see how the command is used.')
    .configureOutput({
      writeOut: (text) => session.terminal.print(text.trimEnd()),
      outputError: (text, write) => write(plainLines(text)),
    })
    .hook('preAction', (_, command) => {
      session.terminal.verbosity = command.getOptionValue('verbose') ?? 0;
    })
    .exitOverride();

  const all = Object.entries(COMMANDS);
  const named = all.filter(([name]) => name === words[0]);
  for (const [name, load] of named.length > 0 ? named : all)
    (await load()).define(program.command(name), session);
  program.commands.forEach(expandHomeFolder);

  try {
    await program.parseAsync(joinAreaArguments(words), { from: 'user' });
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
    process.exitCode = error.exitCode === 0 ? EXIT.ok : EXIT.input;
  }
}
