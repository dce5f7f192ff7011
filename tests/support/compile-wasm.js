import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const FREESTANDING = ['--target=wasm32', '-nostdlib', '-ffreestanding', '-Wl,--no-entry'];

/** For `lacks`. */
export const WASI_TOOLS = [
  'clang',
  'wasm-ld',
  '/usr/lib/wasm32-wasi/libc.a',
  '/usr/share/doc/libclang-rt-dev-wasm32',
];

/** Compiles freestanding C with Debian's clang and lld. */
export const compileC = (url, flags = ['-O2']) => clang(url, [...FREESTANDING, ...flags]);

export const compileWasi = (url) => clang(url, ['--target=wasm32-wasi', '--sysroot=/usr', '-O2']);

function clang(url, flags) {
  // Clang would pass its output through the wasm-opt that npm puts on the path.
  const PATH = process.env.PATH.split(delimiter)
    .filter((folder) => !folder.includes('node_modules'))
    .join(delimiter);
  const folder = mkdtempSync(join(tmpdir(), 'stillstack-'));
  try {
    const output = join(folder, 'module.wasm');
    execFileSync('clang', [...flags, fileURLToPath(url), '-o', output], {
      env: { ...process.env, PATH },
    });
    return readFileSync(output);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export async function compileAssemblyScript(url, options = { optimizeLevel: 3 }) {
  const { default: asc } = await import('assemblyscript/asc');
  const { error, stderr, binary } = await asc.compileString(readFileSync(url, 'utf8'), options);
  if (error) throw new Error(stderr.toString());
  return binary;
}
