export type { StoppableModule } from './hooks.js';
export { compileStoppable, instantiateStoppable, type StoppableInstance } from './stoppable.js';
