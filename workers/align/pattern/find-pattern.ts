import { areaOf, isSameSize, rectangleAtLevel } from '../../pixels/geometry/rectangle.js';
import { fromLevel } from '../geometry/transform.js';
import type { Group } from '../group.js';
import type { Pyramid } from '../../pixels/pyramid/levels.js';
import type { Solver } from '../solver.js';
import { WorkingArea, type Selection } from '../working-area.js';
import type { Pattern } from './pattern.js';
import { separateLayers } from './separate-layers.js';

/** A pattern is looked for in so many frames, at the finest level with at most so many pixels. */
const PROBED_FRAMES = 6;
const PROBED_PIXELS = 300_000;

function shrunk(frame: Pyramid, level: number): Pyramid {
  return { ...frame, levels: frame.levels.slice(level), content: rectangleAtLevel(frame.content, level) };
}

/** Looks for what is fixed in the frame while the scene moves, in frames spread over a stack. */
export function findPattern(
  solver: Solver,
  stack: Pyramid[],
  origin: number,
  selection: Selection,
): Pattern | undefined {
  const { levels } = stack[origin]!;
  const others = [...stack.keys()].filter(
    (frame) => frame !== origin && isSameSize(stack[frame]!.levels[0]!, levels[0]!),
  );
  const count = Math.min(others.length, PROBED_FRAMES - 1);
  const level = levels.findIndex((plane) => areaOf(plane) <= PROBED_PIXELS);
  if (count === 0 || level < 0) return undefined;
  const places = [
    origin,
    ...Array.from({ length: count }, (_, i) => others[Math.floor(((i + 1) * others.length) / count) - 1]!),
  ];
  const group: Group = {
    frames: places.map((frame) => shrunk(stack[frame]!, level)),
    places,
    moving: places.length,
    host: 0,
    area: new WorkingArea(levels[level]!, selection, fromLevel(-level)),
    onIteration() {},
  };
  const pattern = separateLayers(solver, group);
  return pattern && { ...pattern, frame: levels[0]!, level };
}
