// The normal equations of a spline of shifts. Each knot has two unknowns, and knots are numbered line by line. Entry
// (i, j) of the matrix is float number i·stride + j. Only its upper band is read; the 8 entries before the diagonal
// may hold anything, and the 4 after the band are 0.
import { addProduct, sumLanes } from '../solver/simd';

// Offsets into a reading, as in workers/align/local/readings.ts.
const WEIGHT_XX = 8;
const WEIGHT_XY = 12;
const WEIGHT_YY = 16;
const SHIFT_X = 20;
const SHIFT_Y = 24;
const FOLD = 28;
const READING_BYTES = 40;
/** Smaller entries change nothing, and their products would be denormal numbers, which are slow. */
const NEGLIGIBLE: f32 = 1e-9;

function splineWeights(fraction: f32): v128 {
  const t = f32x4.splat(fraction);
  const square = addProduct(f32x4(3, -6, 3, 0), t, f32x4(-1, 3, -3, 1));
  const sixfold = addProduct(f32x4(1, 4, 1, 0), t, addProduct(f32x4(-3, 0, 3, 0), t, square));
  return f32x4.mul(sixfold, f32x4.splat(1.0 / 6));
}

function addTo(at: usize, values: v128, factor: v128): void {
  v128.store(at, addProduct(v128.load(at), values, factor));
}

/**
 * Adds the readings that are not of fold `skipped`, with their weights times `gain`. Lines of `lineKnots` knots run
 * along `axis`, which is 0 for x. Every reading lies between inner knots. `scratch` holds 32 bytes.
 */
export function addReadings(
  readings: usize,
  count: i32,
  skipped: f32,
  gain: f32,
  axis: i32,
  firstAlong: f32,
  firstAcross: f32,
  spacing: f32,
  lineKnots: i32,
  matrix: usize,
  stride: i32,
  vector: usize,
  scratch: usize,
): void {
  for (let at = readings, end = readings + count * READING_BYTES; at < end; at += READING_BYTES) {
    const xx = gain * load<f32>(at, WEIGHT_XX);
    const xy = gain * load<f32>(at, WEIGHT_XY);
    const yy = gain * load<f32>(at, WEIGHT_YY);
    if (xx + yy === 0 || load<f32>(at, FOLD) === skipped) continue;
    const along = (load<f32>(at + 4 * axis) - firstAlong) / spacing;
    const across = (load<f32>(at + 4 - 4 * axis) - firstAcross) / spacing;
    const first = (<i32>across - 1) * lineKnots + <i32>along - 1;
    const weights = splineWeights(along - floor(along));
    v128.store(scratch, weights);
    v128.store(scratch, splineWeights(across - floor(across)), 16);
    const near = f32x4.shuffle(weights, weights, 0, 0, 1, 1);
    const far = f32x4.shuffle(weights, weights, 2, 2, 3, 3);
    const forX = f32x4(xx, xy, xx, xy);
    const forY = f32x4(xy, yy, xy, yy);
    const pull = addProduct(
      f32x4.mul(forX, v128.load32_splat(at, SHIFT_X)),
      forY,
      v128.load32_splat(at, SHIFT_Y),
    );
    const nearX = f32x4.mul(near, forX);
    const farX = f32x4.mul(far, forX);
    const nearY = f32x4.mul(near, forY);
    const farY = f32x4.mul(far, forY);
    for (let line = 0; line < 4; line++) {
      const start = 2 * (first + line * lineKnots);
      const lineWeight = v128.load32_splat(scratch + 4 * line, 16);
      addTo(vector + 4 * start, f32x4.mul(near, pull), lineWeight);
      addTo(vector + 4 * start + 16, f32x4.mul(far, pull), lineWeight);
      for (let knot = 0; knot < 4; knot++) {
        const own = f32x4.mul(lineWeight, v128.load32_splat(scratch + 4 * knot));
        let entry = matrix + 4 * ((start + 2 * knot) * stride + start);
        for (let other = line; other < 4; other++, entry += 8 * lineKnots) {
          const factor = f32x4.mul(own, v128.load32_splat(scratch + 4 * other, 16));
          addTo(entry, nearX, factor);
          addTo(entry + 16, farX, factor);
          addTo(entry + 4 * stride, nearY, factor);
          addTo(entry + 4 * stride + 16, farY, factor);
        }
      }
    }
  }
}

/**
 * Replaces `vector` by the solution of a positive definite system with `band` entries after the diagonal, and spoils
 * the matrix. The vector is followed by four zeros.
 */
export function solveBand(matrix: usize, size: i32, band: i32, stride: i32, vector: usize): void {
  const step = 4 * (stride + 1);
  for (let k = 0; k < size; k++) {
    const pivot = matrix + k * step;
    const reach = min(band, size - 1 - k);
    const inverse: f32 = -1 / load<f32>(pivot);
    for (let i = 1; i <= reach; i += 4) {
      const values = v128.load(pivot + 4 * i);
      v128.store(pivot + 4 * i, v128.and(values, f32x4.gt(f32x4.abs(values), f32x4.splat(NEGLIGIBLE))));
    }
    for (let i = 1; i <= reach; i++) {
      const factor = inverse * load<f32>(pivot + 4 * i);
      if (factor === 0) continue;
      store<f32>(vector + 4 * (k + i), load<f32>(vector + 4 * (k + i)) + factor * load<f32>(vector + 4 * k));
      const factors = f32x4.splat(factor);
      let to = pivot + i * step;
      for (let from = pivot + 4 * i, last = pivot + 4 * reach; from <= last; from += 16, to += 16) {
        v128.store(to, addProduct(v128.load(to), v128.load(from), factors));
      }
    }
  }
  for (let k = size - 1; k >= 0; k--) {
    const pivot = matrix + k * step;
    const unknown = vector + 4 * k;
    let known = f32x4.splat(0);
    for (let i = 4, last = 4 * min(band, size - 1 - k); i <= last; i += 16) {
      known = addProduct(known, v128.load(pivot + i), v128.load(unknown + i));
    }
    store<f32>(unknown, (load<f32>(unknown) - sumLanes(known)) / load<f32>(pivot));
  }
}
