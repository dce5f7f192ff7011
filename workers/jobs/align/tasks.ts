// What an alignment runs on pool threads.
import { preparePatch, type PatchBatch } from '../../align/patches.js';
import { measureTile, type TileBatch } from '../../align/refine/measure-tile.js';
import type { StackProblem } from '../../align/solve-stack.js';
import type { Crew } from '../../align/solver.js';
import { parallelFor } from '../../threads/loop.js';
import { currentToken } from '../../threads/token.js';
import type { Alignment } from '../messages/alignment.js';
import type { Report } from '../messages/events.js';
import { alignTasks } from '../store/preload.js';
import { readerOf, type StoredFrame } from '../store/stored-frame.js';

export function patch(index: number, batch: PatchBatch): void {
  preparePatch(batch, index, (frame) => readerOf(frame as StoredFrame));
}

export function tile(index: number, batch: TileBatch): void {
  measureTile(batch, index);
}

export async function solve(problem: StackProblem, threads: number, report: Report): Promise<Alignment> {
  const token = currentToken();
  const crew: Crew = {
    threads,
    preparePatches: (batch, count) => parallelFor(alignTasks.patch, count, [batch]),
    measureTiles: (batch, count) => parallelFor(alignTasks.tile, count, [batch]),
    check: () => token.check(),
  };
  // Only this thread needs the rest of the solver.
  const { solveAndReport } = await import('./solve-and-report.js');
  return solveAndReport(problem, crew, report);
}
