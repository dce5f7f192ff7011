import type { Heap, Pointer } from '../../kernels/align.js';
import { roundUpToFour } from '../geometry/rectangle.js';
import { tune } from '../tune.js';
import type { TileBatch } from './measure-tile.js';

const FAINT = tune('FAINT', 0.02);
const CHANCE = tune('CHANCE', 150);
const RATIO = tune('RATIO', 1.2);

/** For each pair of frames, how sure it is that they are in register: above 1 is beyond chance. */
export type Links = number[][];

export function findLinks({ floats }: Heap, batch: TileBatch, evidence: Pointer, tileCount: number): Links {
  const { frames } = batch;
  const side = roundUpToFour(frames);
  const matrix = side * side;
  const chance = (CHANCE * Math.sqrt(tileCount)) / (batch.width * batch.height);
  const links = Array.from({ length: frames }, () => Array.from({ length: frames }, () => 0));
  for (let i = 0; i < frames; i++) {
    for (let j = 0; j < i; j++) {
      let inPlace = 0;
      let decoy = 0;
      for (let t = 0, at = evidence / 4; t < tileCount; t++, at += 2 * matrix) {
        const ij = at + i * side + j;
        const ji = at + j * side + i;
        const scale = 1 / ((floats[at + i * (side + 1)]! + FAINT) * (floats[at + j * (side + 1)]! + FAINT));
        inPlace += scale * floats[ij]! ** 2;
        decoy += (scale * (floats[ij + matrix]! ** 2 + floats[ji + matrix]! ** 2)) / 2;
      }
      links[i]![j] = links[j]![i] = (inPlace - RATIO * decoy) / chance;
    }
  }
  return links;
}

/**
 * The frames that links lead to from `seeds`, those included. A link far weaker than both its frames have elsewhere
 * does not count: two sets of frames that are wrong to each other still share a little, such as the rim of a coin.
 */
export function linkedTo(links: Links, seeds: number[]): Set<number> {
  const best = links.map((row) => Math.max(...row));
  const reached = new Set(seeds);
  for (const frame of reached) {
    links[frame]!.forEach((strength, other) => {
      const needed = Math.max(
        tune('WEAKEST', 0.35),
        tune('KAPPA', 0.1) * Math.min(best[frame]!, best[other]!),
      );
      if (strength > needed) reached.add(other);
    });
  }
  return reached;
}
