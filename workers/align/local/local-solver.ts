import type { Transform } from '../geometry/transform.js';
import type { Pyramid } from '../../pixels/pyramid/levels.js';
import type { Solver, SolverThreads } from '../solver.js';
import type { WorkingArea } from '../working-area.js';
import type { Bend } from './bend.js';
import type { Fit } from './choose-field.js';
import type { ReadBatch } from './read-tile.js';

/** Runs the steps of finding local motion, on whatever threads there are. Each call returns when all is done. */
export interface LocalThreads extends SolverThreads {
  /** Calls `readTile` for each tile. */
  readTiles(batch: ReadBatch): void;
  /** Calls `chooseField` for each. */
  chooseFields(fits: Fit[]): void;
}

/** What every part of finding one stack's local motion works with. */
export interface LocalSolver extends Solver {
  threads: LocalThreads;
  area: WorkingArea;
}

/** A frame of a group. */
export interface Member {
  pyramid: Pyramid;
  pose: Transform;
  bend: Bend;
}
