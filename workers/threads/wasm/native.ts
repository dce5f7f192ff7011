const takeNative = () => {
  const { compile, instantiate, Instance, Module } = WebAssembly;
  return { compile, instantiate, Instance, Module };
};

/** The engine's own functions, for which `loadStoppable` puts others in place for a while. */
export const native = /* @__PURE__ */ takeNative();
