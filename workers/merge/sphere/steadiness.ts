// In a series of the sphere alone, the aligner has only darkness and moving shadows to go by. The sphere's own rim
// tells whether it stood still.
import type { Sphere } from '../../../messages/lights.js';
import { type Patch, placeOn, valueAt } from './patch.js';

/** The rim lies within so many radii of the outline. */
export const RIM_REACH = 0.15;
/** A correlation that noise alone does not reach. */
const LEAST_AGREEMENT = 0.2;

/** The edges on the rim, with their angles doubled, so that they look the same lit from either side. */
function edgesOf({ side, values }: Patch, sphere: Sphere): number[] {
  const roots = { side, values: values.map((value) => Math.sqrt(Math.max(value, 0))) };
  const edges: number[] = [];
  for (let at = 0; at < values.length; at++) {
    if (Math.abs(Math.hypot(...placeOn(sphere, side, at)) - 1) > RIM_REACH) continue;
    // Between pixels, which smooths a frame that was not resampled as much as one that was.
    const near = (right: number, down: number) =>
      valueAt(roots, (at % side) + right + 0.5, Math.floor(at / side) + down + 0.5);
    const [x, y] = [near(1, 0) - near(-1, 0), near(0, 1) - near(0, -1)];
    const length = Math.hypot(x, y) || 1;
    edges.push((x * x - y * y) / length, (2 * x * y) / length);
  }
  return edges;
}

/** Whether a frame's sphere matches the reference's better as it lies than as it was aligned. */
export function stoodStill(reference: Patch, lying: Patch, aligned: Patch, sphere: Sphere): boolean {
  const dot = (a: number[], b: number[]) => a.reduce((sum, value, index) => sum + value * b[index]!, 0);
  const wanted = edgesOf(reference, sphere);
  const agreement = (patch: Patch) => {
    const edges = edgesOf(patch, sphere);
    return dot(edges, wanted) / Math.sqrt(dot(edges, edges) * dot(wanted, wanted)) || 0;
  };
  return agreement(lying) >= Math.max(LEAST_AGREEMENT, agreement(aligned));
}
