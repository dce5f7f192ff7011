export { CrashError, isStopped, StoppedError, TerminatedError } from './errors.js';
export { parallelFor } from './loop.js';
export { defineModule, type Export, type Module } from './modules.js';
export { move } from './packet.js';
export { currentPool, Pool, spawn, type PoolOptions, type ThreadOptions } from './pool.js';
export { currentName, type Task, type TaskOptions } from './task.js';
export { currentToken, Token, type TokenOptions } from './token.js';
