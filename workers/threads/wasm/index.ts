export { instrument } from './instrument.js';
export { loadStoppable, type Stoppable } from './packages/load.js';
export { compileStoppable, instantiateStoppable } from './stoppable.js';
export type { StoppableInstance, StoppableModule } from './stoppable.js';
