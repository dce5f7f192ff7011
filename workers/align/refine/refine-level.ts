import { isPlausible, MotionBasis, type MotionModel } from '../geometry/motion-model.js';
import { areaOf, rectangleAtLevel, roundUpToFour, type Rectangle } from '../../pixels/geometry/rectangle.js';
import { atLevel, compose, cornerDistance, IDENTITY, type Transform } from '../geometry/transform.js';
import type { Group } from '../group.js';
import type { Solver } from '../solver.js';
import { median } from '../statistics.js';
import { findLinks, hasLink, type Linkage } from './links.js';
import { TEXTURE_FLOATS, type TileBatch } from './measure-tile.js';
import { NormalEquations } from './normal-equations.js';
import { Pace } from './pace.js';
import { shearSprings } from './shear-prior.js';
import { prepareTileBatch } from './tile-batch.js';
import { chooseTiles, regions, type TextureMap } from './tiles.js';

/** The linear model of a frame's contrast holds for about this many pixels. */
const LONGEST_STEP = 2;
/** A coarser level has only to bring the next one within reach. */
const COARSE_TOLERANCE = 4;
/** Steps shrink by about this factor each time, which tells when the next one will be the last. */
const CONVERGENCE_RATE = 3;
/** The level goes on for a single frame that matches the others and moves by this many times the threshold. */
const STRAGGLING = 4;
/** Shadows bias whole regions alike, so real errors are about this many standard errors. */
const CORRELATED_ERRORS = 3;
/** A frame that is still moving has about this many such steps ahead of it. */
const STEPS_TO_GO = 5;

interface LevelResult extends Linkage {
  poses: Transform[];
  texture: TextureMap;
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

/** A frame that little holds may wander for ever, so it counts for less. */
function typicalMovement(distances: number[], equations: NormalEquations): number {
  const stiffness = distances.map((_, frame) => Math.max(equations.stiffness(frame), 0));
  const usual = median(stiffness) + Number.MIN_VALUE;
  const squares = distances.map((distance, frame) => distance ** 2 * Math.min(stiffness[frame]! / usual, 1));
  return Math.sqrt(squares.reduce((sum, square) => sum + square) / squares.length);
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
  const { threads, heap, settings } = solver;
  const { frames, moving, area } = group;
  const arena = solver.arena.rest();
  const bounds = rectangleAtLevel(area.bounds, level);
  const tiles = chooseTiles(bounds, frames.length, above);
  const poses = start.map((pose) => atLevel(pose, level));
  const batch = prepareTileBatch(solver, arena, frames, poses, area, { level, bounds, tiles });
  const basis = new MotionBasis(model, bounds);
  const equations = new NormalEquations(heap, arena, batch, tiles, basis, moving);
  const threshold = settings.convergenceThreshold * (level > 0 ? COARSE_TOLERANCE : 1);
  const fullPoses = () => poses.map((pose, i) => (i < moving ? atLevel(pose, -level) : start[i]!));

  const pace = new Pace();
  /** Takes a step, and returns how far it moved each frame. */
  const iterate = () => {
    threads.measureTiles(batch, tiles.length);
    const step = equations.solve(shearSprings(basis, poses, moving, areaOf(batch)));
    return Array.from({ length: moving }, (_, frame) => {
      const values = step.subarray(frame * basis.parameters, (frame + 1) * basis.parameters);
      const share = pace.shareFor(frame, values);
      const distance = share * cornerDistance(basis.transform(values), IDENTITY, bounds);
      const moved = compose(
        poses[frame]!,
        basis.transform(values, share * Math.min(LONGEST_STEP / distance, 1)),
      );
      if (isPlausible(moved, bounds)) poses[frame] = moved;
      return Math.min(distance, LONGEST_STEP);
    });
  };

  for (let iteration = 1, movement = Infinity; ; iteration++) {
    const isLast = iteration >= settings.maxIterations;
    if (isLast || movement < CONVERGENCE_RATE * threshold) {
      batch.evidence ??= arena.take(tiles.length * 2 * roundUpToFour(frames.length) ** 2 * 4);
    }
    const distances = iterate();
    movement = typicalMovement(distances, equations);
    group.onIteration(level, movement * 2 ** level, fullPoses());
    if (!batch.evidence) continue;

    const linkage = findLinks(heap, batch, batch.evidence, tiles.length);
    const isUnderWay = (distance: number, frame: number) =>
      distance > STRAGGLING * threshold && hasLink(linkage.links, frame);
    if (!isLast && distances.some(isUnderWay)) continue;
    const errors = equations
      .errors(basis.reach, regions(bounds, tiles))
      .map(
        (error, frame) => Math.hypot(CORRELATED_ERRORS * error, STEPS_TO_GO * distances[frame]!) * 2 ** level,
      );
    return { poses: fullPoses(), texture: textureMap(solver, batch, tiles), ...linkage, errors };
  }
}
