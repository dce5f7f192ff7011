import { platform } from '#threads-platform';
import { customSection, readSections } from './binary/layout.js';
import { FORMAT } from './hooks.js';
import { native } from './native.js';
import { REVISION, rewrite } from './rewrite/rewrite.js';

export type Source = ArrayBufferLike | ArrayBufferView;

/** A copy, which nobody else can change between its validation and its use. */
function bytesOf(source: Source): Uint8Array<ArrayBuffer> {
  if (ArrayBuffer.isView(source))
    return new Uint8Array(source.buffer, source.byteOffset, source.byteLength).slice();
  if (typeof source?.byteLength === 'number') return new Uint8Array(source).slice();
  throw new TypeError('Give the bytes of a WebAssembly module, as a Uint8Array or an ArrayBuffer');
}

/** Whether a module has been rewritten, given the version that it is marked with. */
function isRewritten(version: number | undefined): boolean {
  if (version === undefined || version === FORMAT.version) return version !== undefined;
  throw new WebAssembly.CompileError(
    `The module was instrumented in format ${version}, and this version of Stillstack reads format ` +
      `${FORMAT.version}. Instrument the original again`,
  );
}

export function isInstrumented(module: WebAssembly.Module): boolean {
  const [mark] = WebAssembly.Module.customSections(module, FORMAT.section);
  return isRewritten(mark && new Uint8Array(mark)[0]);
}

function rewriteOnce(bytes: Uint8Array<ArrayBuffer>): Uint8Array<ArrayBuffer> {
  // The rewriter trusts its input. Compiling is only to get the reason.
  if (!WebAssembly.validate(bytes)) new native.Module(bytes);
  return isRewritten(customSection(readSections(bytes), FORMAT.section)?.byte()) ? bytes : rewrite(bytes);
}

/** Rewrites a module so that it can be stopped. Bytes that have been rewritten come back unchanged. */
export const instrument = (source: Source): Uint8Array<ArrayBuffer> => rewriteOnce(bytesOf(source));

export const instrumentWithCache = (source: Source) =>
  platform.cached?.(bytesOf(source), rewriteOnce, REVISION) ?? instrument(source);
