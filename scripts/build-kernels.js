// Compiles each entry of workers/kernels/assembly to WebAssembly, unless it is up to date.
import { readdirSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const SOURCES = 'workers/kernels/assembly';
const CODE = '-O3 --noAssert --runtime stub --use abort= --enable simd,threads --disableWarning 112';
const MEMORY = '--importMemory --noExportMemory --sharedMemory --initialMemory 1 --maximumMemory 65536';
const OPTIONS = `${CODE} ${MEMORY}`.split(' ');

const modified = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
const inputs = readdirSync(SOURCES, { recursive: true }).map((name) => join(SOURCES, name));
const newest = Math.max(...[...inputs, fileURLToPath(import.meta.url)].map(modified));

for (const entry of readdirSync(SOURCES).filter((name) => name.endsWith('.ts'))) {
  const target = join('out/workers/kernels', `${basename(entry, '.ts')}.wasm`);
  if (modified(target) > newest) continue;
  const { default: asc } = await import('assemblyscript/asc');
  const { error } = await asc.main([join(SOURCES, entry), '-o', target, ...OPTIONS], {
    stderr: process.stderr,
  });
  if (error) process.exit(1);
}
