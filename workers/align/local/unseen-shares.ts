import type { Heap, Pointer } from '../../kernels/align.js';
import { CELLS } from './place-tiles.js';
import { READING_BYTES, totalWeight } from './readings.js';

/** A frame whose readings of a tile weigh less than this share of the frames' mean shows nothing there. */
const FAINTEST_SHARE = 0.02;

/** For each frame's readings of one level, the share of the group's texture that lies in tiles where it shows none. */
export function unseenShares(heap: Heap, readings: Pointer[], tiles: number): number[] {
  const unseen = readings.map(() => 0);
  let total = 0;
  for (let tile = 0; tile < tiles; tile++) {
    const weights = readings.map((first) =>
      totalWeight(heap, { start: first + tile * CELLS * READING_BYTES, count: CELLS }),
    );
    const mean = weights.reduce((sum, weight) => sum + weight) / weights.length;
    weights.forEach((weight, frame) => (unseen[frame]! += weight < FAINTEST_SHARE * mean ? mean : 0));
    total += mean;
  }
  return unseen.map((part) => (total > 0 ? part / total : 1));
}
