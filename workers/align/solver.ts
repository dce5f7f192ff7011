import type { Heap } from '../kernels/align.js';
import type { Arena } from '../kernels/arena.js';
import type { MotionModel } from './geometry/motion-model.js';
import type { PatchThreads } from './patches.js';
import type { Pattern } from './pattern/pattern.js';
import type { TileBatch } from './refine/measure-tile.js';
import type { Workspace } from './workspace.js';

/** Runs the solver's steps, on whatever threads there are. Each call returns when all its items are done. */
export interface SolverThreads extends PatchThreads {
  count: number;
  /** Calls `measureTile` for each index. */
  measureTiles(batch: TileBatch, count: number): void;
  /** Blocks while paused and throws when stopped. */
  check(): void;
}

export interface SolverSettings {
  model: MotionModel;
  levels?: number | undefined;
  maxIterations: number;
  convergenceThreshold: number;
}

/** What every part of one solve works with. */
export interface Solver {
  threads: SolverThreads;
  settings: SolverSettings;
  workspace: Workspace;
  heap: Heap;
  /** Never taken from directly: each stage takes from its own `rest()`. */
  arena: Arena;
  /** Left out of every frame. */
  pattern?: Pattern | undefined;
}

/** The same solver, giving up on a level after so many iterations. */
export function hurried(solver: Solver, iterations: number): Solver {
  const maxIterations = Math.min(solver.settings.maxIterations, iterations);
  return { ...solver, settings: { ...solver.settings, maxIterations } };
}
