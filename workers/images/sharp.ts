import { createRequire, Module } from 'node:module';
import { dirname, join } from 'node:path';
import type sharp from 'sharp';

const require = createRequire(import.meta.url);

/** Native sharp clashes with the GLib that Electron brings on Linux. */
export const usesWebAssembly = process.platform === 'linux' && 'electron' in process.versions;

let loaded: typeof sharp | undefined;

/** sharp has no switch for its binding, so its module that picks one is filled in beforehand. */
function bindToWebAssembly(): void {
  const picker = new Module(join(dirname(require.resolve('sharp')), 'sharp.cjs'));
  picker.exports = require('@img/sharp-wasm32/sharp.node');
  picker.loaded = true;
  require.cache[picker.id] = picker;
}

/** The one way to reach sharp. */
export function loadSharp(): typeof sharp {
  if (loaded) return loaded;
  if (usesWebAssembly) bindToWebAssembly();
  loaded = require('sharp') as typeof sharp;
  // Each file is read once, and the threads work on a file each.
  loaded.cache(false);
  loaded.concurrency(1);
  return loaded;
}
