import type { Rectangle } from '../geometry/rectangle.js';
import type { Pixels } from './value-range.js';

/** Where along each side the fill is measured, clear of the fill of the sides next to it. */
const PROBES = [0.16, 0.33, 0.5, 0.67, 0.84];
/** These limits are shares of the frame. Anything deeper or more crooked is a plain background, whose outline is worth keeping. */
const DEEPEST_FILL = 0.15;
const LARGEST_BEND = 0.02;

/** How deep a side is filled, given the sample at a place along it and a depth into the frame. */
function fillDepth(
  length: number,
  across: number,
  sampleAt: (along: number, depth: number) => number,
): number {
  const limit = DEEPEST_FILL * across;
  const depths = PROBES.map((share) => {
    const along = Math.floor(share * length);
    let depth = 0;
    while (depth < limit && sampleAt(along, depth + 1) === sampleAt(along, 0)) depth++;
    return depth;
  });
  const bends = depths.slice(2).map((depth, i) => Math.abs(depth - 2 * depths[i + 1]! + depths[i]!));
  const deepest = Math.max(...depths);
  if (deepest === 0 || deepest >= limit || Math.max(...bends) > LARGEST_BEND * across) return 0;
  // A slanted edge goes on beyond the outer probes.
  return 1 + deepest + Math.ceil((deepest - Math.min(...depths)) / 4);
}

/**
 * The part of a frame inside any flat border left by an earlier alignment. Such a border has the sharpest edge of a
 * dark frame, and does not move with the scene.
 */
export function contentOf({ width, height, channels, samples }: Pixels): Rectangle {
  const at = (x: number, y: number) => samples[(y * width + x) * channels]!;
  const left = fillDepth(height, width, (y, depth) => at(depth, y));
  const right = fillDepth(height, width, (y, depth) => at(width - 1 - depth, y));
  const top = fillDepth(width, height, (x, depth) => at(x, depth));
  const bottom = fillDepth(width, height, (x, depth) => at(x, height - 1 - depth));
  return { left, top, width: width - left - right, height: height - top - bottom };
}
