import { readFileSync } from 'node:fs';

export const PAGE_BYTES = 65536;

const compiled = new Map<string, WebAssembly.Module>();

/**
 * Binds the kernels built from `assembly/<name>.ts` to a shared memory. Kernels keep no state and no
 * static data, so every byte of that memory is the caller's.
 */
export function instantiateKernels<Kernels>(name: string, memory: WebAssembly.Memory): Kernels {
  let module = compiled.get(name);
  if (!module) {
    module = new WebAssembly.Module(readFileSync(new URL(`./${name}.wasm`, import.meta.url)));
    compiled.set(name, module);
  }
  return new WebAssembly.Instance(module, { env: { memory } }).exports as Kernels;
}
