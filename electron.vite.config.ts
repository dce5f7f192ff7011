import react from '@vitejs/plugin-react';
import { defineConfig } from 'electron-vite';
import { relative, resolve, sep } from 'node:path';
import type { Plugin } from 'vite';

const root = import.meta.dirname;

const COMPILED_BY_TSC = ['cli', 'stack', 'workers', 'messages'];

/** Those folders come from tsc's output beside main, where those modules find their threads and kernels. */
const leaveCompiledOut: Plugin = {
  name: 'leave-compiled-out',
  enforce: 'pre',
  resolveId(source, importer) {
    if (!importer || !source.startsWith('.')) return null;
    const parts = relative(root, resolve(importer, '..', source)).split(sep);
    return COMPILED_BY_TSC.includes(parts[0]!) ? { id: ['..', ...parts].join('/'), external: true } : null;
  },
};

export default defineConfig({
  main: {
    plugins: [leaveCompiledOut],
    build: {
      outDir: 'out/main',
      target: 'node20',
      rolldownOptions: {
        input: { index: resolve(root, 'main/index.ts'), installed: resolve(root, 'packaging/entry.ts') },
        // Chunks stay beside the entries, as they too reach `../stack`.
        output: { chunkFileNames: '[name].js' },
        makeAbsoluteExternalsRelative: false,
      },
    },
  },
  preload: {
    build: {
      outDir: 'out/preload',
      target: 'node20',
      // A sandboxed preload script cannot be an ES module.
      rolldownOptions: { input: resolve(root, 'preload/index.ts'), output: { format: 'cjs' } },
    },
  },
  renderer: {
    root: 'renderer',
    plugins: [react()],
    build: {
      outDir: resolve(root, 'out/renderer'),
      emptyOutDir: true,
      minify: true,
      license: { fileName: 'licenses.md' },
      target: 'chrome130',
      rolldownOptions: { input: resolve(root, 'renderer/index.html') },
    },
  },
});
