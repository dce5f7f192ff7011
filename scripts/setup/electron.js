// Finds an Electron to run: the official one wherever it can be had, or else the stand-in.
import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { ensureElectronLibraries } from './debian.js';
import { run, SetupError } from './run.js';
import { prepareStandIn, STAND_IN } from './stand-in.js';

const PACKAGE = dirname(createRequire(import.meta.url).resolve('electron/package.json'));

/** Chromium refuses to start its sandbox as root. */
export const ROOT_SWITCHES = process.getuid?.() === 0 ? ['--no-sandbox'] : [];

function installedOfficial() {
  const pointer = join(PACKAGE, 'path.txt');
  const executable = existsSync(pointer) && join(PACKAGE, 'dist', readFileSync(pointer, 'utf8'));
  return executable && existsSync(executable) ? executable : undefined;
}

function official(required) {
  // A prepared stand-in shows that the download failed here before; trying at every start would only delay.
  if (installedOfficial() || (!required && existsSync(STAND_IN.executable))) return installedOfficial();
  console.error('Downloading Electron...');
  try {
    run(process.execPath, [join(PACKAGE, 'install.js')], { stdio: 'pipe' });
  } catch (error) {
    if (required) throw error;
    console.error(`Electron could not be downloaded. ${/^\w*Error: .*/m.exec(error.message) ?? ''}`);
  }
  return installedOfficial();
}

/** Returns an Electron that is ready to run. STILLSTACK_ELECTRON=official or stand-in insists on that one. */
export async function prepareElectron({ announce = true } = {}) {
  const choice = process.env.STILLSTACK_ELECTRON;
  if (choice && choice !== 'official' && choice !== 'stand-in') {
    throw new SetupError(`STILLSTACK_ELECTRON is "${choice}"; it can be "official" or "stand-in".`);
  }
  const executable = (choice !== 'stand-in' && official(choice === 'official')) || STAND_IN.executable;
  const isStandIn = executable === STAND_IN.executable;
  if (isStandIn) await prepareStandIn();
  if (isStandIn && announce) {
    console.error(
      `Using a stand-in runtime: Electron ${STAND_IN.version} from ${STAND_IN.source}. ` +
        'With internet access, `npx install-electron` gets the current Electron.',
    );
  }
  ensureElectronLibraries(executable);
  return { executable, isStandIn };
}
