import { createRequire, Module } from 'node:module';
import type sharp from 'sharp';

let loaded: typeof sharp | undefined;

/** sharp has no switches for how it loads, so some of its own modules are filled in beforehand. */
function supply(require: NodeJS.Require, name: string, exports: unknown): void {
  const module = Object.assign(new Module(require.resolve(name)), { exports, loaded: true });
  require.cache[module.id] ??= module;
}

/** The one way to reach sharp. */
export function loadSharp(): typeof sharp {
  if (loaded) return loaded;
  const entry = createRequire(import.meta.url).resolve('sharp');
  const require = createRequire(entry);
  // Native sharp clashes with the GLib that Electron brings on Linux.
  if (process.platform === 'linux' && 'electron' in process.versions) {
    supply(require, './sharp.cjs', createRequire(import.meta.url)('@img/sharp-wasm32/sharp.node'));
  }
  // But for the platform's name, this module serves to build sharp, and it doubles each thread's wait.
  const libc = require('detect-libc').isNonGlibcLinuxSync() ? 'musl' : '';
  supply(require, './libvips.cjs', {
    runtimePlatformArch: () => `${process.platform}${libc}-${process.arch}`,
  });
  loaded = require(entry) as typeof sharp;
  // Each file is read once, and the threads work on a file each.
  loaded.cache(false);
  loaded.concurrency(1);
  return loaded;
}
