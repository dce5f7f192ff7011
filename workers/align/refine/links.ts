import type { Heap, Pointer } from '../../kernels/align.js';
import { roundUpToFour } from '../../pixels/geometry/rectangle.js';
import type { TileBatch } from './measure-tile.js';

/** Added to a tile's mean square, so that a nearly blank one correlates with nothing. */
const FAINT = 0.02;
/** Scales a link so that unrelated pictures stay below 0.2. */
const CHANCE = 150;
/** Agreement counts only where it is this many times that with the decoy. */
const DECOY_FACTOR = 2;
export const WEAKEST = 0.35;
/** A link with this share of the strongest that its frames could have joins two takes of one shot. */
const REPEAT_SHARE = 0.7;

/** For each pair of frames, how sure it is that they are in register: their squared correlation beyond a decoy's. */
export type Links = number[][];

export interface Linkage {
  links: Links;
  /** Each frame's best link to one that is no repeat of it, or 0. */
  usual: number[];
  /** For each frame, the others that are further takes of the same shot. */
  repeats: number[][];
}

export function findLinks({ floats }: Heap, batch: TileBatch, evidence: Pointer, tileCount: number): Linkage {
  const { frames } = batch;
  const side = roundUpToFour(frames);
  const matrix = side * side;
  const chance = (CHANCE * Math.sqrt(tileCount)) / (batch.width * batch.height);
  const links = Array.from({ length: frames }, () => Array.from({ length: frames }, () => 0));
  for (let i = 0; i < frames; i++) {
    for (let j = 0; j <= i; j++) {
      let inPlace = 0;
      let decoy = 0;
      for (let t = 0, at = evidence / 4; t < tileCount; t++, at += 2 * matrix) {
        const ij = at + i * side + j;
        const ji = at + j * side + i;
        const scale = 1 / ((floats[at + i * (side + 1)]! + FAINT) * (floats[at + j * (side + 1)]! + FAINT));
        inPlace += scale * floats[ij]! ** 2;
        decoy += (scale * (floats[ij + matrix]! ** 2 + floats[ji + matrix]! ** 2)) / 2;
      }
      links[i]![j] = links[j]![i] = (inPlace - DECOY_FACTOR * decoy) / chance;
    }
  }
  const own = links.map((row, frame) => row[frame]!);
  links.forEach((row, frame) => (row[frame] = 0));
  const repeats = links.map((row, i) =>
    [...row.keys()].filter((j) => row[j]! > 0 && row[j]! >= REPEAT_SHARE * Math.max(own[i]!, own[j]!)),
  );
  const usual = links.map((row, i) => Math.max(0, ...row.filter((_, j) => !repeats[i]!.includes(j))));
  return { links, usual, repeats };
}

export function hasLink(links: Links, frame: number): boolean {
  return links[frame]!.some((strength) => strength > WEAKEST);
}

/** The frames that links lead to from `seeds`, each with the weakest link on its best way there. */
function linkedTo(links: Links, seeds: number[], least: number[]): Map<number, number> {
  const reached = new Map(seeds.map((seed) => [seed, Math.max(...links[seed]!)]));
  const pending = [...seeds];
  for (const frame of pending) {
    links[frame]!.forEach((link, other) => {
      const strength = Math.min(link, reached.get(frame)!);
      const needed = Math.max(WEAKEST, Math.min(least[frame]!, least[other]!));
      if (link <= needed || strength <= (reached.get(other) ?? 0)) return;
      reached.set(other, strength);
      pending.push(other);
    });
  }
  return reached;
}

/**
 * The stack's main body, with how firmly each of its frames is tied to it: what hangs together with the anchors,
 * or without anchors the largest set that hangs together. A link counts if it exceeds the `least` of either frame.
 */
export function mainBody(links: Links, anchors: number[], least: number[]): Map<number, number> {
  if (anchors.length > 0) return linkedTo(links, anchors, least);
  const totals = links.map((row) => row.reduce((sum, link) => sum + Math.max(link, 0)));
  let largest = new Map<number, number>();
  for (const frame of [...links.keys()].toSorted((a, b) => totals[b]! - totals[a]!)) {
    if (largest.has(frame)) continue;
    const body = linkedTo(links, [frame], least);
    if (body.size > Math.max(largest.size, 1)) largest = body;
  }
  return largest;
}

/**
 * The sets of moving frames that hang on the rest by less than `firm`, the loosest first. Each is the smaller side of
 * one link of the strongest tree through the frames.
 */
export function looseSets(links: Links, moving: number, firm: number): number[][] {
  const anchors = [...links.keys()].slice(moving);
  const setOf = links.map((_, frame) => (frame < moving ? [frame] : anchors));
  const pairs = links.flatMap((row, a) => row.slice(0, a).map((link, b) => ({ a, b, link })));
  const loose: number[][] = [];
  for (const { a, b, link } of pairs.toSorted((p, q) => q.link - p.link)) {
    if (link <= WEAKEST || setOf[a] === setOf[b]) continue;
    const size = (set: number[]) => (set.some((frame) => frame >= moving) ? Infinity : set.length);
    if (link < firm) loose.unshift(size(setOf[a]!) <= size(setOf[b]!) ? setOf[a]! : setOf[b]!);
    const joined = [...setOf[a]!, ...setOf[b]!];
    for (const frame of joined) setOf[frame] = joined;
  }
  return loose;
}
