// What finding local motion runs on pool threads.
import { bendStack, type LocalProblem } from '../../../align/local/bend-stack.js';
import { chooseField, type Fit } from '../../../align/local/choose-field.js';
import type { Correction } from '../../../align/local/keep-field.js';
import type { LocalThreads } from '../../../align/local/local-solver.js';
import { readTile, type ReadBatch } from '../../../align/local/read-tile.js';
import { parallelFor } from '../../../threads/loop.js';
import { defineModule } from '../../../threads/modules.js';
import { solverThreads } from '../tasks.js';

const self = defineModule<typeof import('./tasks.js')>(import.meta.url);

export function tile(index: number, batch: ReadBatch): void {
  readTile(batch, index);
}

export function field(index: number, fits: Fit[]): void {
  chooseField(fits[index]!);
}

export function bend(
  problem: LocalProblem,
  count: number,
  onProgress: (share: number) => void,
): (Correction | undefined)[] {
  const threads: LocalThreads = {
    ...solverThreads(count),
    readTiles: (batch) => parallelFor(self.tile, batch.tiles.length, [batch]),
    chooseFields: (fits) => parallelFor(self.field, fits.length, [fits]),
  };
  return bendStack(problem, threads, onProgress);
}
