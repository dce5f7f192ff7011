// Gets the machine ready, builds, and runs the tests in Node, in browsers and in Electron.
import { ensurePrograms, TEST_TOOLS } from './setup/debian.js';
import { ensureDisplay } from './setup/display.js';
import { prepareElectron } from './setup/electron.js';
import { npm, script } from './setup/run.js';

// Slurm's daemons are in a folder that Debian leaves off an ordinary user's PATH.
if (process.platform === 'linux') process.env.PATH += ':/usr/sbin';

await script(async () => {
  await prepareElectron();
  await ensureDisplay();
  try {
    if (process.platform === 'linux') ensurePrograms(Object.keys(TEST_TOOLS), 'for some of the tests');
  } catch (error) {
    if (process.env.CI) throw error;
    console.error(`${error.message}\nThe tests that need them will be skipped.`);
  }
  npm(['run', '-s', 'build']);
  npm(['exec', '--no', '--', 'vitest', 'run']);
  npm(['exec', '--no', '--', 'vitest', 'run', '--config', 'vitest.browser.config.ts']);
  npm(['exec', '--no', '--', 'playwright', 'test']);
});
