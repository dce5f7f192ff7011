// Correlation of complex images, each a plane of real and then one of imaginary floats. Sides are powers of two
// from 16 to TURNS. `turns` holds the cosine and sine of -2πk / TURNS for k below TURNS / 2.
import { addProduct, sumLanes } from './simd';

const TURNS = 1024;

/** The slope's direction with its angle doubled, so that an edge looks the same lit from either side. */
export function orientationField(image: usize, width: i32, height: i32, floor: f32, target: usize): void {
  const rowBytes = width * 4;
  const size = rowBytes * height;
  const floors = f32x4.splat(floor);
  for (let at = 0; at < size; at += 16) {
    const isInside = at >= rowBytes && at < size - rowBytes;
    const from = image + at;
    const x = isInside ? f32x4.sub(v128.load(from + 4), v128.load(from - 4)) : f32x4.splat(0);
    const y = isInside ? f32x4.sub(v128.load(from + rowBytes), v128.load(from - rowBytes)) : f32x4.splat(0);
    const scale = f32x4.div(f32x4.splat(1), addProduct(addProduct(floors, x, x), y, y));
    v128.store(target + at, f32x4.mul(f32x4.sub(f32x4.mul(x, x), f32x4.mul(y, y)), scale));
    v128.store(target + size + at, f32x4.mul(f32x4.mul(f32x4.add(x, x), y), scale));
  }
}

/** Transforms all columns at once. The spectrum is in bit-reversed order, which a product does not mind. */
function transformColumns(image: usize, width: i32, height: i32, turns: usize, isInverse: bool): void {
  const rowBytes = width * 4;
  const plane = rowBytes * height;
  for (let stage = 1; stage < height; stage *= 2) {
    const half = isInverse ? stage : height / (2 * stage);
    for (let row = 0; row < height; row++) {
      if (row & half) continue;
      const turn = turns + (((row & (half - 1)) * TURNS) / (2 * half)) * 8;
      const cos = v128.load32_splat(turn);
      const sin = v128.load32_splat(turn, 4);
      for (
        let a = image + row * rowBytes, b = a + half * rowBytes, end = a + rowBytes;
        a < end;
        a += 16, b += 16
      ) {
        const ar = v128.load(a),
          ai = v128.load(a + plane),
          br = v128.load(b),
          bi = v128.load(b + plane);
        if (isInverse) {
          const tr = addProduct(f32x4.mul(br, cos), bi, sin);
          const ti = f32x4.sub(f32x4.mul(bi, cos), f32x4.mul(br, sin));
          v128.store(a, f32x4.add(ar, tr));
          v128.store(a + plane, f32x4.add(ai, ti));
          v128.store(b, f32x4.sub(ar, tr));
          v128.store(b + plane, f32x4.sub(ai, ti));
        } else {
          const dr = f32x4.sub(ar, br),
            di = f32x4.sub(ai, bi);
          v128.store(a, f32x4.add(ar, br));
          v128.store(a + plane, f32x4.add(ai, bi));
          v128.store(b, f32x4.sub(f32x4.mul(dr, cos), f32x4.mul(di, sin)));
          v128.store(b + plane, addProduct(f32x4.mul(dr, sin), di, cos));
        }
      }
    }
  }
}

function transposePlane(source: usize, width: i32, height: i32, target: usize): void {
  // Sixteen rows at a time fill whole cache lines of the target, whose rows would otherwise evict each other.
  for (let top = 0; top < height; top += 16) {
    for (let block = 0; block < width; block++) {
      const x = block & ~3;
      const y = top + (block & 3) * 4;
      const from = source + (y * width + x) * 4;
      const a = v128.load(from),
        b = v128.load(from + width * 4);
      const c = v128.load(from + width * 8),
        d = v128.load(from + width * 12);
      const abLow = f32x4.shuffle(a, b, 0, 4, 1, 5),
        abHigh = f32x4.shuffle(a, b, 2, 6, 3, 7);
      const cdLow = f32x4.shuffle(c, d, 0, 4, 1, 5),
        cdHigh = f32x4.shuffle(c, d, 2, 6, 3, 7);
      const to = target + (x * height + y) * 4;
      v128.store(to, f32x4.shuffle(abLow, cdLow, 0, 1, 4, 5));
      v128.store(to + height * 4, f32x4.shuffle(abLow, cdLow, 2, 3, 6, 7));
      v128.store(to + height * 8, f32x4.shuffle(abHigh, cdHigh, 0, 1, 4, 5));
      v128.store(to + height * 12, f32x4.shuffle(abHigh, cdHigh, 2, 3, 6, 7));
    }
  }
}

function transform(
  source: usize,
  width: i32,
  height: i32,
  turns: usize,
  target: usize,
  isInverse: bool,
): void {
  const plane = width * height * 4;
  transformColumns(source, width, height, turns, isInverse);
  transposePlane(source, width, height, target);
  transposePlane(source + plane, width, height, target + plane);
  transformColumns(target, height, width, turns, isInverse);
}

/** Spoils `image`. The spectrum is only good for sums and for `correlate`. */
export function forwardFft(image: usize, width: i32, height: i32, turns: usize, spectrum: usize): void {
  transform(image, width, height, turns, spectrum, false);
}

/**
 * The circular correlation of two images, from their spectra, times their area: its real plane peaks at the shift
 * from a place in `fixed` to the same place in `moving`. Spoils `moving`.
 */
export function correlate(
  moving: usize,
  fixed: usize,
  width: i32,
  height: i32,
  turns: usize,
  target: usize,
): void {
  const plane = width * height * 4;
  for (let at = 0; at < plane; at += 16) {
    const mr = v128.load(moving + at),
      mi = v128.load(moving + plane + at);
    const fr = v128.load(fixed + at),
      fi = v128.load(fixed + plane + at);
    v128.store(moving + at, addProduct(f32x4.mul(mr, fr), mi, fi));
    v128.store(moving + plane + at, f32x4.sub(f32x4.mul(mi, fr), f32x4.mul(mr, fi)));
  }
  transform(moving, height, width, turns, target, true);
}

/**
 * Replaces `values` by `values` − `background`, and returns the index of the one that is largest when multiplied
 * by its weight. Stores the root mean square of the differences at `spread`.
 */
export function findPeak(values: usize, background: usize, weights: usize, count: i32, spread: usize): i32 {
  let squares = f32x4.splat(0);
  let best: f32 = 0;
  let index = 0;
  for (let at = 0; at < count * 4; at += 16) {
    const excess = f32x4.sub(v128.load(values + at), v128.load(background + at));
    v128.store(values + at, excess);
    squares = addProduct(squares, excess, excess);
    if (!v128.any_true(f32x4.gt(f32x4.mul(excess, v128.load(weights + at)), f32x4.splat(best)))) continue;
    for (let lane = at; lane < at + 16; lane += 4) {
      const weighted = load<f32>(values + lane) * load<f32>(weights + lane);
      if (weighted > best) {
        best = weighted;
        index = lane >> 2;
      }
    }
  }
  store<f32>(spread, sqrt(sumLanes(squares) / <f32>count));
  return index;
}
