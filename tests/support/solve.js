import { preparePatch } from '#out/workers/align/patches.js';
import { measureTile } from '#out/workers/align/refine/measure-tile.js';
import { solveStack } from '#out/workers/align/solve-stack.js';
import { DEFAULT_ALIGN_SETTINGS } from '#out/messages/align-settings.js';
import { openShelf, readerOf } from '#out/workers/pixels/cache/shelf.js';
import { storeRaster } from '#out/workers/pixels/pyramid/store-raster.js';

export function store(raster, options) {
  return storeRaster(raster, {
    check() {},
    shelf: openShelf(Infinity),
    ...options,
  });
}

/** Aligns rasters on this thread. Gives the solution, with `poses` and `statuses` picked out, and `hasPattern`. */
export function solve(rasters, { reference = 0, selection, done, onGroup = () => {}, ...settings } = {}) {
  const each = (step) => (batch, count) => {
    for (let index = 0; index < count; index++) step(batch, index, readerOf);
  };
  let hasPattern = false;
  const solution = solveStack(
    {
      frames: rasters.map((raster) => store(raster)),
      reference,
      selection: { ignore: [], ...selection },
      settings: { ...DEFAULT_ALIGN_SETTINGS, ...settings },
      done,
    },
    { count: 1, check() {}, preparePatches: each(preparePatch), measureTiles: each(measureTile) },
    { log() {}, onPattern: () => (hasPattern = true), onIteration() {}, onGroup },
  );
  const { frames } = solution;
  return {
    ...solution,
    hasPattern,
    poses: frames.map(({ pose }) => pose),
    statuses: frames.map(({ status }) => status),
  };
}
