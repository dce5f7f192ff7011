import type { Heap, Pointer } from '../../kernels/align.js';
import type { Arena } from '../../kernels/arena.js';
import { areaOf, grow, rectangleAtLevel, type Rectangle } from '../../pixels/geometry/rectangle.js';
import type { Point, Transform } from '../geometry/transform.js';
import { samplePatch } from '../patches.js';
import type { WorkingArea } from '../working-area.js';

/** The longest transform, as in the kernels. */
const TURNS = 1024;
const SHORTEST_SIDE = 16;
/** Slopes well below this, squared, have no direction to speak of. */
const SLOPE_FLOOR = 8;
/** A shift of half the area has to peak this much higher than none. */
const DISTANCE_PENALTY = 0.4;
/** A grid this much smaller than the area still sees enough of it. */
const TRIMMED = 1.15;

interface Peak extends Point {
  /** In standard deviations of the correlation. */
  height: number;
}

function gridSide(length: number): number {
  return Math.min(Math.max(2 ** Math.ceil(Math.log2(length / TRIMMED)), SHORTEST_SIDE), TURNS);
}

/** Finds the shift between frames at one level, from the directions of their edges, whichever way they are lit. */
export class Correlator {
  readonly grid: Rectangle;
  readonly spectrumBytes: number;
  readonly #heap: Heap;
  readonly #turns: Pointer;
  readonly #window: Pointer;
  readonly #nearness: Pointer;
  readonly #image: Pointer;
  readonly #field: Pointer;
  readonly #line: Pointer;

  constructor(heap: Heap, arena: Arena, area: WorkingArea, level: number) {
    const bounds = rectangleAtLevel(area.bounds, level);
    const width = gridSide(bounds.width);
    const height = gridSide(bounds.height);
    const left = bounds.left + ((bounds.width - width) >> 1);
    const top = bounds.top + ((bounds.height - height) >> 1);
    this.grid = { left, top, width, height };
    this.spectrumBytes = width * height * 8;
    this.#heap = heap;
    this.#turns = arena.take(TURNS * 4);
    this.#window = arena.take(width * height * 4);
    this.#nearness = arena.take(width * height * 4);
    this.#image = arena.take(this.spectrumBytes);
    this.#field = arena.take(this.spectrumBytes);
    this.#line = arena.take(width * 4 + 160);
    for (let k = 0; k < TURNS / 2; k++) {
      heap.floats[this.#turns / 4 + 2 * k] = Math.cos((-2 * Math.PI * k) / TURNS);
      heap.floats[this.#turns / 4 + 2 * k + 1] = Math.sin((-2 * Math.PI * k) / TURNS);
    }
    this.#fillWindow(area, level, bounds);
    this.#fillNearness();
  }

  /** The spectrum of a patch as `pose` shows it on the grid. */
  describe(patches: Pointer, index: number, pose: Transform, spectrum: Pointer): void {
    const { kernels } = this.#heap;
    const { width, height } = this.grid;
    samplePatch(this.#heap, patches, index, pose, this.grid, this.#window, this.#image);
    kernels.orientationField(this.#image, width, height, SLOPE_FLOOR, this.#field);
    kernels.forwardFft(this.#field, width, height, this.#turns, spectrum);
  }

  /** Where the content of `fixed` lies in `moving`, which is spoiled. */
  findShift(moving: Pointer, fixed: Pointer): Peak {
    const { kernels, floats } = this.#heap;
    const { width, height } = this.grid;
    const surface = this.#field;
    const [a, b] = [this.#image, this.#image + this.spectrumBytes / 2];
    kernels.correlate(moving, fixed, width, height, this.#turns, surface);
    // Light from one side gives all edges a like direction, and the correlation a broad hill that means nothing.
    kernels.blur(surface, a, width, height, 1, this.#line);
    kernels.blur(a, b, width, height, 2, this.#line);
    kernels.blur(b, a, width, height, 4, this.#line);
    const index = kernels.findPeak(surface, a, this.#nearness, width * height, this.#line);
    const [x, y] = [index % width, Math.floor(index / width)];
    const at = (dx: number, dy: number) =>
      floats[surface / 4 + ((y + dy) & (height - 1)) * width + ((x + dx) & (width - 1))]!;
    const peak = at(0, 0);
    if (!(peak > 0)) return { x: 0, y: 0, height: 0 };
    const vertex = (before: number, after: number) =>
      peak > Math.max(before, after) ? (after - before) / (2 * (2 * peak - before - after)) : 0;
    return {
      x: (x < width / 2 ? x : x - width) + vertex(at(-1, 0), at(1, 0)),
      y: (y < height / 2 ? y : y - height) + vertex(at(0, -1), at(0, 1)),
      height: (peak * floats[this.#nearness / 4 + index]!) / floats[this.#line / 4]!,
    };
  }

  /** Fades out towards the area's edge, which would otherwise match itself in every frame. */
  #fillWindow(area: WorkingArea, level: number, bounds: Rectangle): void {
    const { left, top, width, height } = this.grid;
    const window = this.#heap.floats.subarray(this.#window / 4, this.#window / 4 + areaOf(this.grid));
    const fade = (index: number, size: number, start: number, length: number) =>
      Math.min(
        Math.max(Math.min(index, size - 1 - index, index - start, start + length - 1 - index) / 5, 0),
        1,
      );
    const inner = grow(bounds, -1);
    const across = Float32Array.from({ length: width }, (_, x) =>
      fade(x, width, inner.left - left, inner.width),
    );
    for (let y = 0; y < height; y++) {
      const down = fade(y, height, inner.top - top, inner.height);
      window.set(down === 1 ? across : across.map((weight) => weight * down), y * width);
    }
    area.clearIgnored(this.grid, level, window);
  }

  #fillNearness(): void {
    const { width, height } = this.grid;
    const { floats } = this.#heap;
    for (let y = 0, at = this.#nearness / 4; y < height; y++) {
      const v = (2 * Math.min(y, height - y)) / height;
      for (let x = 0; x < width; x++) {
        const u = (2 * Math.min(x, width - x)) / width;
        floats[at++] = 1 / (1 + DISTANCE_PENALTY * Math.sqrt(u * u + v * v));
      }
    }
  }
}
