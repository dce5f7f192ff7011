/** The names that instrumentation adds to a module. */
export const HOOKS = {
  module: 'stillstack:hooks',
  /** Imported. Blocks while paused, and returns 1 to make the module trap. */
  poll: 'stillstack:poll',
  memory: 'stillstack:memory',
  stackPointer: 'stillstack:stack-pointer',
} as const;

export type ValueType = 'i32' | 'i64' | 'f32' | 'f64' | 'other';

/** A module with its checks in place. It can be passed to other threads, which then need no binaryen. */
export interface StoppableModule {
  module: WebAssembly.Module;
  /** The parameter types of each exported function. */
  parameters: Record<string, ValueType[]>;
  /** What the module asks of its memory, if it imports one. */
  importedMemory?: WebAssembly.MemoryDescriptor;
}
