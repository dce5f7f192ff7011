import binaryen from 'binaryen';

/** Assembles WebAssembly's text format, and keeps the names. */
export function assemble(text) {
  const module = binaryen.parseText(text);
  module.setFeatures(binaryen.Features.All & ~binaryen.Features.GC & ~binaryen.Features.CompactImports);
  binaryen.setDebugInfo(true);
  return module.emitBinary();
}
