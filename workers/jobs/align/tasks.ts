// What an alignment runs on pool threads.
import { preparePatch, type PatchBatch } from '../../align/patches.js';
import { measureTile, type TileBatch } from '../../align/refine/measure-tile.js';
import type { StackProblem } from '../../align/solve-stack.js';
import type { SolverThreads } from '../../align/solver.js';
import { detachWorkspace } from '../../align/workspace.js';
import { parallelFor } from '../../threads/loop.js';
import { defineModule } from '../../threads/modules.js';
import { currentToken } from '../../threads/token.js';
import type { Alignment } from '../../../messages/alignment.js';
import type { Report } from '../../../messages/events.js';
import { readerOf } from '../../pixels/cache/shelf.js';
import { releaseMemory as releasePixels } from '../../pixels/cache/tasks.js';
import type { StoredFrame } from '../../pixels/pyramid/stored-frame.js';

const self = defineModule<{ patch: typeof patch; tile: typeof tile }>(import.meta.url);

export function patch(index: number, batch: PatchBatch): void {
  preparePatch(batch, index, (frame) => readerOf(frame as StoredFrame));
}

export function tile(index: number, batch: TileBatch): void {
  measureTile(batch, index);
}

export function solverThreads(count: number): SolverThreads {
  const token = currentToken();
  return {
    count,
    preparePatches: (batch, patches) => parallelFor(self.patch, patches, [batch]),
    measureTiles: (batch, tiles) => parallelFor(self.tile, tiles, [batch]),
    check: () => token.check(),
  };
}

export function releaseMemory(): void {
  detachWorkspace();
  releasePixels();
}

export async function solve(problem: StackProblem, count: number, report: Report): Promise<Alignment> {
  const threads = solverThreads(count);
  // Only this thread needs the rest of the solver.
  const { solveAndReport } = await import('./solve-and-report.js');
  return solveAndReport(problem, threads, report);
}
