// Builds and opens the app; with no display, shows the command line at work on the sample instead.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { hasDisplay } from './setup/display.js';
import { prepareElectron, ROOT_SWITCHES } from './setup/electron.js';
import { npm, ROOT, run, script } from './setup/run.js';

function alignSample() {
  console.error(
    'There is no display to open a window on, so here is the sample, aligned on the command line.',
  );
  const folder = mkdtempSync(join(tmpdir(), 'stillstack-sample-'));
  try {
    for (const command of ['sample', 'align']) {
      console.error(`\n$ npx stillstack ${command} ${folder}`);
      run(process.execPath, ['out/cli/index.js', command, folder]);
    }
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

await script(async () => {
  console.error('Building...');
  npm(['run', '-s', 'build']);
  if (!hasDisplay()) return alignSample();
  const { executable } = await prepareElectron();
  // Editors built on Electron set this in their terminals, and it would turn the app into plain Node.
  delete process.env.ELECTRON_RUN_AS_NODE;
  run(executable, [...ROOT_SWITCHES, ROOT, ...process.argv.slice(2)], { cwd: process.env.INIT_CWD });
});
