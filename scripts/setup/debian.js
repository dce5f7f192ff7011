// What running and testing need from the system, and how to get it on Debian and its relatives.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { isOnPath, run, SetupError } from './run.js';

export const ELECTRON_LIBRARIES =
  'libgtk-3-0 libnss3 libasound2 libgbm1 libxss1 libxtst6 libnotify4 fonts-dejavu-core'.split(' ');

/** The programs and files that some tests use as independent readers, compilers and hosts, with their packages. */
export const TEST_TOOLS = {
  clang: 'clang',
  'wasm-ld': 'lld',
  '/usr/lib/wasm32-wasi/libc.a': 'wasi-libc',
  '/usr/share/doc/libclang-rt-dev-wasm32': 'libclang-rt-dev-wasm32',
  chromium: 'chromium',
  'firefox-esr': 'firefox-esr',
  tifffile: 'python3-tifffile',
  '/usr/share/java/ij.jar': 'libij-java',
  javac: 'default-jdk-headless',
  '/usr/share/doc/python3-opencv': 'python3-opencv',
  exrinfo: 'openexr',
  exiftool: 'libimage-exiftool-perl',
  tiffinfo: 'libtiff-tools',
  tiffcp: 'libtiff-tools',
  'heif-enc': 'libheif-examples',
  dcraw_emu: 'libraw-bin',
  'rawtherapee-cli': 'rawtherapee',
  'darktable-cli': 'darktable',
  parallel: 'parallel',
  sbatch: 'slurm-client',
  slurmctld: 'slurmctld',
  slurmd: 'slurmd',
  munged: 'munge',
};

const PACKAGES = { ...TEST_TOOLS, Xvfb: 'xvfb', unzip: 'unzip', 'dpkg-deb': 'dpkg' };

const canInstall = () => process.getuid?.() === 0 && isOnPath('apt-get');

export const installLine = (packages) => `sudo apt-get install --no-install-recommends ${packages.join(' ')}`;

/** The packages of those `programs` that are not on the PATH, and of those files that are missing. */
export function missingPackages(programs) {
  return [
    ...new Set(
      programs
        .filter((name) => !(name.startsWith('/') ? existsSync(name) : isOnPath(name)))
        .map((name) => PACKAGES[name] ?? name),
    ),
  ];
}

/** Debian 13 and Ubuntu 24.04 renamed some libraries, and apt does not always follow the old name. */
function currentName(library) {
  return spawnSync('apt-cache', ['show', `${library}t64`]).status === 0 ? `${library}t64` : library;
}

function install(packages, purpose, rename = (name) => name) {
  if (!canInstall()) {
    const line = installLine(packages.map(rename));
    throw new SetupError(`System packages are missing ${purpose}. On Debian or Ubuntu, run:\n  ${line}`);
  }
  console.error(`Installing with apt, ${purpose}: ${packages.join(' ')}`);
  const options = {
    stdio: ['ignore', 'pipe', 'pipe'],
    env: { ...process.env, DEBIAN_FRONTEND: 'noninteractive' },
  };
  // One unreachable source fails the update, yet the others may well hold our packages.
  spawnSync('apt-get', ['update'], options);
  const flags = ['--yes', '--no-install-recommends', '-o', 'DPkg::Lock::Timeout=600'];
  run('apt-get', ['install', ...flags, ...packages.map(rename)], options);
}

export function ensurePrograms(programs, purpose) {
  const packages = missingPackages(programs);
  if (packages.length > 0) install(packages, purpose);
}

export function ensureElectronLibraries(executable) {
  if (process.platform !== 'linux') return;
  const { stdout } = spawnSync('ldd', [executable], { encoding: 'utf8' });
  if (stdout?.includes('not found')) install(ELECTRON_LIBRARIES, 'for Electron', currentName);
}
