/// <reference lib="esnext.disposable" preserve="true" />
export { answering } from './answers.js';
export { parallelMap, parallelReduce, sharedArray } from './arrays.js';
export { Broadcast, type Subscription } from './broadcast.js';
export { channel, type Receiver, type Sender } from './channel.js';
export { ClosedError, CrashError, DeadlockError, DisconnectedError, PoisonedError } from './errors.js';
export { isStopped, StoppedError, TerminatedError } from './errors.js';
export { lockAll, Mutex, RwLock, type Guard } from './locks.js';
export { parallelFor } from './loop.js';
export { defineModule, type Export, type Module } from './modules.js';
export { move } from './packet.js';
export { currentPool, Pool, spawn, type PoolOptions, type ThreadOptions } from './pool.js';
export { blockingScope, scope, type Scope, type ScopeOptions } from './scope.js';
export { startService, type Service } from './service.js';
export { SharedStore } from './store.js';
export { currentName, type Task, type TaskOptions } from './task.js';
export { fixedRate, sleep, sleepAsync } from './time.js';
export { currentToken, Token, type TokenOptions } from './token.js';
export * from './wasm/index.js';
