// Bundles the compiled command line into a few CommonJS files, which `stillstack align` runs from. Each of its
// threads would otherwise spend longer loading ES modules one by one than decoding a small stack.
import { rmSync } from 'node:fs';
import { dirname, isAbsolute, relative, resolve, sep } from 'node:path';
import { build } from 'rolldown';

const BUNDLE = resolve('out/bundle');
const MODULE_URL = /new URL\('(\.[^']*\.js)', import\.meta\.url\)/g;

const fromBundle = (path) => relative(BUNDLE, path).replaceAll(sep, '/');
const urlOf = (path) => `new URL('${path}', process.getBuiltinModule('node:url').pathToFileURL(__filename))`;

/** Modules that are named by URL, for a thread or a process, join the bundle. Other files are found where they were. */
const followUrls = {
  name: 'follow-urls',
  transform(code, id) {
    const bundled = (_, target) => {
      const path = resolve(dirname(id), target);
      const fileName = fromBundle(path).slice(3, -3).replaceAll('/', '.') + '.cjs';
      this.emitFile({ type: 'chunk', id: path, fileName, preserveSignature: 'allow-extension' });
      return urlOf(fileName);
    };
    return code.replace(MODULE_URL, bundled).replaceAll('import.meta.url', `${urlOf(fromBundle(id))}.href`);
  },
};

rmSync(BUNDLE, { recursive: true, force: true });
await build({
  input: 'out/cli/main.js',
  platform: 'node',
  external: (id, importer) => Boolean(importer) && !id.startsWith('.') && !isAbsolute(id),
  plugins: [followUrls],
  checks: { ineffectiveDynamicImport: false },
  output: {
    format: 'cjs',
    dir: BUNDLE,
    entryFileNames: '[name].cjs',
    chunkFileNames: '[name].cjs',
    strict: true,
  },
});
