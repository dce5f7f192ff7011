import { createRequire, Module } from 'node:module';
import type sharp from 'sharp';

let loaded: typeof sharp | undefined;

/** The one way to reach sharp. */
export function loadSharp(): typeof sharp {
  if (loaded) return loaded;
  const require = createRequire(import.meta.url);
  const entry = require.resolve('sharp');
  // Native sharp clashes with the GLib that Electron brings on Linux, and sharp has no switch for its other build.
  if (process.platform === 'linux' && 'electron' in process.versions) {
    const binding = new Module(createRequire(entry).resolve('./sharp.cjs'));
    const exports: unknown = require('@img/sharp-wasm32/sharp.node');
    require.cache[binding.id] ??= Object.assign(binding, { exports, loaded: true });
  }
  loaded = require(entry) as typeof sharp;
  // Each file is read once, and the threads work on a file each.
  loaded.cache(false);
  loaded.concurrency(1);
  return loaded;
}
