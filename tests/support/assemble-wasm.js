import binaryen from 'binaryen';

/** Assembles WebAssembly's text format. */
export function assemble(text) {
  const module = binaryen.parseText(text);
  module.setFeatures(binaryen.Features.All & ~binaryen.Features.GC & ~binaryen.Features.CompactImports);
  return module.emitBinary();
}
