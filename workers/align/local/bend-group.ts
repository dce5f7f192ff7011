import { areaOf, rectangleAtLevel } from '../../pixels/geometry/rectangle.js';
import { atLevel, mapBounds } from '../geometry/transform.js';
import { BEND_BYTES, readBend, type Bend } from './bend.js';
import type { Fit } from './choose-field.js';
import { keepFields, type Correction } from './keep-field.js';
import type { LocalSolver, Member } from './local-solver.js';
import { CELLS, cellsOf, mostTiles, placeTiles, type Prospect, type Tile } from './place-tiles.js';
import { prepareReading } from './prepare-reading.js';
import { READING_BYTES, totalWeight } from './readings.js';
import { shiftAt } from '../../pixels/geometry/sample-field.js';
import { unseenShares } from './unseen-shares.js';

/** From this level on, a frame's readings show where its local motion can be followed. */
const TELLING_LEVEL = 1;
/** Rounds close about half of the gap each, and the next level goes on from there. */
const MOST_ROUNDS = 6;
/** In a level's pixels. A level ends when no frame's tiles move more than this in a round, on average. */
const SETTLED = 0.06;

function meanMovement(before: Bend, after: Bend, tiles: Tile[], pixel: number): number {
  const distances = tiles.map(({ left, top }) => {
    const [from, to] = [before, after].map(({ field }) => shiftAt(field, left * pixel, top * pixel));
    return Math.hypot(to!.x - from!.x, to!.y - from!.y);
  });
  return distances.reduce((sum, distance) => sum + distance) / tiles.length / pixel;
}

/**
 * Bends the first `moving` members onto each other and onto the rest, from `coarsest` to the finest level. Readings
 * of coarser levels stay in the fit, for frames and places that are too blurred for the finer ones. `reference` is
 * its place among the moving members, or −1.
 */
export function bendGroup(
  solver: LocalSolver,
  start: Member[],
  moving: number,
  reference: number,
  coarsest: number,
  onLevel: (level: number) => void,
): (Correction | undefined)[] {
  const { threads, workspace, heap, area } = solver;
  const lasting = solver.arena.rest();
  const members = start.map((member) => ({ ...member }));
  const movers = members.slice(0, moving);
  // A frame that is turned or magnified needs larger patches.
  const load = members.reduce(
    (sum, { pose }) => sum + Math.max(areaOf(mapBounds(pose, area.bounds)) / areaOf(area.bounds), 1),
    0,
  );
  const stores = movers.map(() => lasting.take((coarsest + 1) * CELLS * mostTiles(load) * READING_BYTES));
  const results = movers.map(() => lasting.take(BEND_BYTES));
  let unseen = movers.map(() => 1);
  let count = 0;
  let prospects: Prospect[] | undefined;
  let pitch = Infinity;

  for (let level = coarsest; level >= 0; level--) {
    const pixel = 2 ** level;
    const tiling = placeTiles(rectangleAtLevel(area.bounds, level), load, prospects);
    const { tiles, patches } = prepareReading(solver, lasting.rest(), members, level, tiling.blocks);
    const readings = stores.map((store) => store + count * READING_BYTES);
    count += CELLS * tiles.length;
    pitch = Math.min(pitch, tiling.pitch * pixel);

    /** Reads the tiles and fits the fields anew. Gives how far the most restless frame moved. */
    const round = (freedom: Fit['freedom']) => {
      const frames = members.map(({ pose, bend }) => ({ pose: atLevel(pose, level), field: bend.field }));
      threads.readTiles({ workspace, level, frames, tiles, patches, readings });
      const common = { workspace, bounds: area.bounds, pitch, freedom };
      threads.chooseFields(
        movers.map(({ bend }, i) => ({
          ...common,
          bend,
          readings: { start: stores[i]!, count },
          result: results[i]!,
        })),
      );
      const before = movers.map(({ bend }) => bend);
      movers.forEach((member, i) => (member.bend = readBend(heap, results[i]!)));
      return Math.max(...movers.map(({ bend }, i) => meanMovement(before[i]!, bend, tiles, pixel)));
    };
    const settle = (freedom: Fit['freedom']) => {
      for (let done = 0; done < MOST_ROUNDS; done++) if (round(freedom) < SETTLED) return;
    };
    // A frame that is still out of register understates its motion, so freedom is chosen only at the end.
    settle('generous');
    if (level === 0 && round('chosen') >= SETTLED / 2) settle('kept');
    prospects = tiles.flatMap(cellsOf).map((cell, index) => ({
      left: 2 * cell.left,
      top: 2 * cell.top,
      weight: readings.reduce(
        (sum, first) => sum + totalWeight(heap, { start: first + index * READING_BYTES, count: 1 }),
        0,
      ),
    }));
    if (level <= TELLING_LEVEL)
      unseen = unseenShares(heap, readings, tiles.length).map((share, i) => Math.min(share, unseen[i]!));
    onLevel(level);
  }
  const bent = movers.map(({ bend }, i) => ({
    bend,
    readings: { start: stores[i]!, count },
    unseen: unseen[i]!,
  }));
  // Motion beyond a pixel of the coarsest level may have locked onto the wrong detail, which no reading can show.
  return keepFields(heap, lasting, area.bounds, bent, bent[reference]).map((kept) =>
    kept && kept.size > 2 ** coarsest
      ? { ...kept, miss: Math.max(kept.miss, kept.size - 2 ** coarsest) }
      : kept,
  );
}
