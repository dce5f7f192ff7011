let collect: (() => void) | undefined;

/**
 * Frees what this thread no longer refers to. V8 would wait until its own small heap filled, however many
 * megabytes of pixels hang on it.
 */
export function collectGarbage(): void {
  if (!collect) {
    // Imported here because most threads never need them, and each costs a few milliseconds.
    process.getBuiltinModule('node:v8').setFlagsFromString('--expose-gc');
    collect = process.getBuiltinModule('node:vm').runInNewContext('gc') as () => void;
  }
  collect();
}
