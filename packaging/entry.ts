// Where the installed app starts. Its fuses forbid running Electron as plain Node, so the `stillstack` command
// is this same program with no window, which the launchers in bin/ ask for with `--command-line`.
import { app } from 'electron';
import { forkEngine } from '../main/engine/utility-process.js';

async function runCommandLine(words: string[]): Promise<void> {
  app.dock?.hide();
  const { main } = await import('../cli/main.js');
  // Chromium sets its signal handlers while it starts, and would replace any set earlier.
  await app.whenReady();
  await main(words[0] === '--' ? words.slice(1) : words, () => forkEngine('Stillstack engine'));
}

const start = process.argv.indexOf('--command-line');
if (start < 0) {
  await import('../main/index.js');
} else {
  // Electron's own handler would open a dialog.
  process.on('uncaughtException', (error) => {
    console.error(error);
    app.exit(1);
  });
  // Not awaited: Electron gets ready only once this module has finished.
  void runCommandLine(process.argv.slice(start + 1));
}
