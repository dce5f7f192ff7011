/** Raise it when the state's shape, or how a stack is split into groups, changes. */
export const CHECKPOINT_VERSION = 1;
