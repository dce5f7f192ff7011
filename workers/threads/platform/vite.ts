// Vite takes `new URL('./tasks.js', import.meta.url)` for a picture or the like, and copies the file unbundled. This
// plugin makes each module that is given to `defineModule` an entry point that keeps its exports.

/** The little that is used of Vite's types, so that ours do not depend on them. */
interface Bundler {
  resolve(path: string, importer: string): Promise<{ id: string } | null>;
  emitFile(file: { type: 'chunk'; id: string; preserveSignature: 'strict' }): string;
}

const BESIDE = String.raw`new URL\(\s*(['"\x60])(?<path>[^'"\x60$]+)\2\s*,\s*import\.meta\.url\s*,?\s*\)`;
const MODULE = new RegExp(
  String.raw`(\bdefineModule\(\s*)(?:${BESIDE}|import\.meta\.url(?=\s*,?\s*\)))`,
  'g',
);
/** Vite finds the entry point of a Web Worker by itself, but not that of Node's. */
const NODE_THREAD = new RegExp(String.raw`(new threads\.Worker\()(?=[^)]*stillstack-worker)${BESIDE}`, 'g');

/** Vite preloads what a script imports by adding links to the document, and a thread has none. */
const resolveDependencies = (_file: string, files: string[], { hostType }: { hostType: string }) =>
  hostType === 'html' ? files : [];

const config = ({ build }: { build?: { modulePreload?: unknown } }) => ({
  build: build?.modulePreload === false ? {} : { modulePreload: { resolveDependencies } },
  // Before version 8, Vite can neither split a classic worker nor find one in a pre-bundled package.
  worker: { format: 'es' },
  optimizeDeps: { exclude: ['stillstack'] },
});

export default function stillstack(): { name: string }[] {
  const emitted = new Set<string>();

  async function transform(this: Bundler, code: string, importer: string) {
    let changed = code;
    for (const match of [...code.matchAll(MODULE), ...code.matchAll(NODE_THREAD)]) {
      const path = match.groups?.path;
      const id = path
        ? (await this.resolve(/^\.*\//.test(path) ? path : `./${path}`, importer))?.id
        : importer;
      if (!id) continue;
      const file = this.emitFile({ type: 'chunk', id, preserveSignature: 'strict' });
      emitted.add(file);
      const lineBreaks = match[0].slice(match[1]!.length).replace(/[^\n]/g, '');
      changed = changed.replace(
        match[0],
        () => `${match[1]}import.meta.ROLLUP_FILE_URL_${file}${lineBreaks}`,
      );
    }
    // No line has moved, so the source map still serves.
    return changed === code ? null : { code: changed, map: null };
  }

  /** Vite's own answer is a path on the server, which means nothing to Node. */
  function locate({ referenceId, relativePath }: { referenceId: string; relativePath: string }) {
    return emitted.has(referenceId) ? `new URL(${JSON.stringify(relativePath)}, import.meta.url)` : null;
  }

  const plugins = [
    { name: 'stillstack:config', config },
    {
      name: 'stillstack:tasks',
      apply: 'build',
      transform,
      resolveFileUrl: { order: 'pre', handler: locate },
    },
  ];
  return plugins;
}
