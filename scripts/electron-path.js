// Prints the Electron executable in use, and nothing else, on standard output.
import { prepareElectron } from './setup/electron.js';
import { script } from './setup/run.js';

await script(async () => console.log((await prepareElectron()).executable));
