// Moves a circle that was drawn by hand onto a sphere's outline.
import type { Sphere } from '../../../messages/lights.js';
import { leastSquares } from '../least-squares.js';
import { quantile } from '../planes/ranks.js';
import { type Patch, valueAt } from './patch.js';

/** How far the centre and the radius may each be off, in radii. */
export const SNAP_REACH = 0.25;
const SEARCH_STEPS = 12;
const RAYS = 64;
/** Of the rays, so many must meet an edge within `ON_OUTLINE` radii of the circle. */
const LEAST_SUPPORT = 0.6;
const ON_OUTLINE = 0.012;
/** In radii. Each ray looks for its edge this far on either side of the circle. */
const REFINING_REACH = 0.06;

const RAY_DIRECTIONS = Array.from({ length: RAYS }, (_, ray) => {
  const angle = (2 * Math.PI * ray) / RAYS;
  return [Math.cos(angle), Math.sin(angle)] as const;
});

/** Shadows move from frame to frame and fade in the mean, while the outline stays. The root lifts what is dark. */
function meanOf(patches: Patch[]): Patch {
  const values = new Float32Array(patches[0]!.values.length);
  for (const patch of patches) {
    for (let at = 0; at < values.length; at++) values[at]! += Math.sqrt(Math.max(patch.values[at]!, 0));
  }
  return { side: patches[0]!.side, values };
}

function edgeAt(
  picture: Patch,
  { x, y }: Sphere,
  [cos, sin]: readonly [number, number],
  radius: number,
  gap: number,
) {
  const at = (distance: number) => valueAt(picture, x + distance * cos, y + distance * sin);
  return Math.abs(at(radius + gap) - at(radius - gap));
}

/** By the roots of the edges, so that a faint whole circle beats a piece of a strong one. */
function search(picture: Patch, drawn: Sphere): Sphere {
  const step = (SNAP_REACH * drawn.radius) / SEARCH_STEPS;
  const offsets = Array.from({ length: 2 * SEARCH_STEPS + 1 }, (_, index) => (index - SEARCH_STEPS) * step);
  let [best, bestScore] = [drawn, 0];
  for (const right of offsets) {
    for (const down of offsets) {
      for (const wider of offsets) {
        const circle = { x: drawn.x + right, y: drawn.y + down, radius: drawn.radius + wider };
        let score = 0;
        for (const ray of RAY_DIRECTIONS)
          score += Math.sqrt(edgeAt(picture, circle, ray, circle.radius, Math.max(step, 1)));
        if (score > bestScore) [best, bestScore] = [circle, score];
      }
    }
  }
  return best;
}

/** The outline near `drawn`, in the patches' pixels, if it shows. */
export function findOutline(patches: Patch[], drawn: Sphere): Sphere | undefined {
  const picture = meanOf(patches);
  const near = search(picture, drawn);
  const reach = Math.max(REFINING_REACH * near.radius, 3);
  const offsets = Array.from({ length: 81 }, (_, index) => reach * (index / 40 - 1));
  const edges = RAY_DIRECTIONS.map((ray) => {
    const strengths = offsets.map((offset) => edgeAt(picture, near, ray, near.radius + offset, 0.75));
    const strongest = Math.max(...strengths);
    return {
      terms: [...ray, 1],
      value: offsets[strengths.indexOf(strongest)]!,
      isEdge: strongest > 1.5 * quantile(strengths, 0.5),
    };
  }).filter(({ isEdge }) => isEdge);
  if (edges.length < LEAST_SUPPORT * RAYS) return undefined;
  const tolerance = Math.max(ON_OUTLINE * near.radius, 0.6);
  let change = [0, 0, 0];
  const missOf = ({ terms, value }: (typeof edges)[number]) =>
    Math.abs(terms.reduce((rest, term, index) => rest - term * change[index]!, value));
  for (let round = 0; round < 8; round++) {
    change = leastSquares(
      edges.map((edge) => ({ ...edge, weight: 1 / (1 + (missOf(edge) / tolerance) ** 2) ** 2 })),
      3,
    );
  }
  if (edges.filter((edge) => missOf(edge) < tolerance).length < LEAST_SUPPORT * RAYS) return undefined;
  return { x: near.x + change[0]!, y: near.y + change[1]!, radius: near.radius + change[2]! };
}
