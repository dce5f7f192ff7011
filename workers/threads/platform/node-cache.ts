// In Node, rewritten modules are kept on disk under a hash of the original. Without a disk, all else still works.
import type { Content } from './contract.js';

/** A smaller module is rewritten about as fast as it is read. */
const LEAST_BYTES = 2 ** 18;
const MOST_TOTAL_BYTES = 2 ** 28;
/** Each file begins with a hash of the rest. */
const HASH_BYTES = 32;
/** The name of an entry, or of one that is being written. Nothing else in the folder is touched. */
const ENTRY = /^\d+-[\da-f]{64}(\.[\da-f-]+)?$/;

function cacheFolder(): string {
  const { env, platform } = process;
  const { join } = process.getBuiltinModule('node:path');
  const home = (...names: string[]) => join(process.getBuiltinModule('node:os').homedir(), ...names);
  const caches = () =>
    env.XDG_CACHE_HOME ||
    env.LOCALAPPDATA ||
    (platform === 'darwin' ? home('Library', 'Caches') : home('.cache'));
  return env.STILLSTACK_WASM_CACHE ?? join(caches(), 'stillstack', 'wasm');
}

function openCache(folder: string, original: Content, revision: number) {
  const fs = process.getBuiltinModule('node:fs');
  const { createHash, randomUUID } = process.getBuiltinModule('node:crypto');
  const hash = (bytes: Uint8Array) => createHash('sha256').update(bytes).digest();
  const path = `${folder}/${revision}-${hash(original).toString('hex')}`;

  function dropOldest(): void {
    const entries = fs
      .readdirSync(folder)
      .filter((name) => ENTRY.test(name))
      .map((name) => ({ name, ...fs.statSync(`${folder}/${name}`) }))
      .sort((a, b) => b.mtimeMs - a.mtimeMs);
    let total = 0;
    for (const { name, size } of entries)
      if ((total += size) > MOST_TOTAL_BYTES) fs.rmSync(`${folder}/${name}`);
  }

  return {
    read(): Content | undefined {
      const file = fs.readFileSync(path);
      const content = file.subarray(HASH_BYTES);
      return hash(content).equals(file.subarray(0, HASH_BYTES)) ? content : undefined;
    },
    write(content: Content): void {
      const temporary = `${path}.${randomUUID()}`;
      makeFolder(folder);
      try {
        fs.writeFileSync(temporary, hash(content));
        fs.appendFileSync(temporary, content);
        fs.renameSync(temporary, path);
      } finally {
        fs.rmSync(temporary, { force: true });
      }
      dropOldest();
    },
  };
}

/** With its parents. Node's recursive mkdir never returns on some file systems that refuse. */
function makeFolder(folder: string): void {
  const fs = process.getBuiltinModule('node:fs');
  const parent = process.getBuiltinModule('node:path').dirname(folder);
  if (fs.existsSync(folder) || parent === folder) return;
  makeFolder(parent);
  fs.mkdirSync(folder, { mode: 0o700 });
}

function unlessItFails<Value>(run: () => Value): Value | undefined {
  try {
    return run();
  } catch {
    return undefined;
  }
}

export function cached(original: Content, rewrite: (bytes: Content) => Content, revision: number): Content {
  const folder = original.length >= LEAST_BYTES && unlessItFails(cacheFolder);
  const cache = folder ? unlessItFails(() => openCache(folder, original, revision)) : undefined;
  const found = unlessItFails(() => cache?.read());
  if (found) return found;
  const content = rewrite(original);
  if (content !== original) unlessItFails(() => cache?.write(content));
  return content;
}
