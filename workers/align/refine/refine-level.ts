import { MotionBasis, type MotionModel } from '../geometry/motion-model.js';
import { areaOf, rectangleAtLevel, roundUpToFour, type Rectangle } from '../geometry/rectangle.js';
import { atLevel, compose, cornerDistance, IDENTITY, type Transform } from '../geometry/transform.js';
import type { Group } from '../group.js';
import type { Solver } from '../solver.js';
import { median } from '../statistics.js';
import { tune } from '../tune.js';
import { findLinks, type Links } from './links.js';
import { TEXTURE_FLOATS, type TileBatch } from './measure-tile.js';
import { NormalEquations } from './normal-equations.js';
import { Pace } from './pace.js';
import { shearSprings } from './shear-prior.js';
import { prepareTileBatch } from './tile-batch.js';
import { chooseTiles, regions, type TextureMap } from './tiles.js';

/** The linear model of a frame's contrast holds for about this many pixels. */
const LONGEST_STEP = tune('LONGEST', 2);
/** A coarser level has only to bring the next one within reach. */
const COARSE_TOLERANCE = tune('COARSE_TOL', 8);
/** Steps shrink by about this factor each time, which tells when the next one will be the last. */
const CONVERGENCE_RATE = tune('RATE', 3);

export interface LevelResult {
  poses: Transform[];
  texture: TextureMap;
  links: Links;
  /** Of the moving frames, in full-resolution pixels. */
  errors: number[];
}

function textureMap({ heap }: Solver, batch: TileBatch, tiles: Rectangle[]): TextureMap {
  const scores = tiles.flatMap((_, t) => {
    const end = batch.textures / 4 + (t + 1) * TEXTURE_FLOATS;
    return [...heap.floats.subarray(end - 4, end)];
  });
  return { tiles, scores };
}

/** Iterates at one pyramid level until the group's frames settle. Poses are at full resolution. */
export function refineLevel(
  solver: Solver,
  group: Group,
  start: Transform[],
  level: number,
  model: MotionModel,
  above: TextureMap | undefined,
): LevelResult {
  const { crew, heap, settings } = solver;
  const { frames, moving, area } = group;
  const arena = solver.arena.rest();
  const bounds = rectangleAtLevel(area.bounds, level);
  const tiles = chooseTiles(bounds, above);
  const poses = start.map((pose) => atLevel(pose, level));
  const batch = prepareTileBatch(solver, arena, frames, poses, area, { level, bounds, tiles });
  const basis = new MotionBasis(model, bounds);
  const equations = new NormalEquations(heap, arena, batch, tiles, basis, moving);
  const threshold = settings.convergenceThreshold * (level > 0 ? COARSE_TOLERANCE : 1);
  const fullPoses = () => poses.map((pose, i) => (i < moving ? atLevel(pose, -level) : start[i]!));

  const lastSteps: number[] = [];
  const pace = new Pace();
  let movement = Infinity;
  for (let iteration = 1; !batch.evidence; iteration++) {
    if (iteration >= settings.maxIterations || movement < CONVERGENCE_RATE * threshold) {
      batch.evidence = arena.take(tiles.length * 2 * roundUpToFour(frames.length) ** 2 * 4);
    }
    crew.measureTiles(batch, tiles.length);
    const step = equations.solve(shearSprings(basis, poses, moving, areaOf(batch)));
    const stiffness = Array.from({ length: moving }, (_, i) => Math.max(equations.stiffness(i), 0));
    const typical = median(stiffness) + Number.MIN_VALUE;
    movement = 0;
    for (let i = 0; i < moving; i++) {
      const values = step.subarray(i * basis.parameters, (i + 1) * basis.parameters);
      const share = pace.shareFor(i, values);
      const distance = share * cornerDistance(basis.transform(values), IDENTITY, bounds);
      poses[i] = compose(poses[i]!, basis.transform(values, share * Math.min(LONGEST_STEP / distance, 1)));
      lastSteps[i] = distance;
      // A frame that little holds wanders for ever, and the others do not wait for it.
      movement += (Math.min(distance, LONGEST_STEP) ** 2 * Math.min(stiffness[i]! / typical, 1)) / moving;
    }
    movement = Math.sqrt(movement);
    group.onIteration(level, movement * 2 ** level, fullPoses());
  }

  return {
    poses: fullPoses(),
    texture: textureMap(solver, batch, tiles),
    links: findLinks(heap, batch, batch.evidence, tiles.length),
    errors: equations
      .errors(basis.reach, regions(bounds, tiles))
      .map((error, i) => Math.hypot(tune('KS', 3) * error, tune('KL', 5) * lastSteps[i]!) * 2 ** level),
  };
}
