// What a rewritten module and the code that runs it agree on. Files of rewritten bytes depend on all of it.

/** Stored in a custom section. Raise it when anything in this file changes. */
export const FORMAT = { section: 'stillstack', version: 1 } as const;

export const HOOK_PREFIX = 'stillstack:';

/** The exports that rewriting adds, each named `stillstack:KIND:INDEX`. It adds no import. */
export type Hook =
  /** A table of one `Poll`. While that is null, the module runs as it always did. */
  | 'poll'
  /** Work that may be done before the next poll. */
  | 'fuel'
  | 'start'
  | 'stack-pointer'
  | 'memory'
  | 'table'
  | 'global'
  /** JavaScript cannot reach a v128 global, so it has functions that give and take two i64. */
  | 'get-vector'
  | 'set-vector'
  /** How many of a memory's pages or a table's slots are hidden from the module, to be grown into again. */
  | `${'memory' | 'table'}-spare`
  /** The true size after the module last grew it. At any other size, nothing is spare. */
  | `${'memory' | 'table'}-end`;

export const hookName = (hook: Hook, index = 0) => `${HOOK_PREFIX}${hook}:${index}`;

export const ANSWER = { goOn: 0, trap: 1, returnAtOnce: 2 } as const;

/** Only an exported function that is just being entered can return at once, with zeros as its results. */
export type Poll = (canReturn: 0 | 1) => (typeof ANSWER)[keyof typeof ANSWER];
