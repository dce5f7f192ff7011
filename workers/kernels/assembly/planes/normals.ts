// Photometric stereo. `planes` lists the addresses of the frames' planes.
import { addProduct } from '../solver/simd';

/** A light is its direction, then the normal that would mirror it into the camera. */
const LIGHT_BYTES = 24;
/** A sample is three vectors: the values, how far they are lit, and what they count at least. */
const SAMPLE_BYTES = 48;
const LIT = 16;
const LEAST = 32;
const REFITS = 2;
/** A value that is this share of the albedo off the fit counts half. */
const TOLERANCE: f32 = 0.05;
/** The same when two fits are compared, as a share of the value at which shadow ends. */
const SUPPORT_TOLERANCE: f32 = 0.3;
/** Broad gloss can agree with itself, so the bright values' fit needs so many times the support. */
const DIM_PREFERENCE: f32 = 1.2;
/** What a value that is set aside still counts, so that it settles what the others cannot. */
const LEAST_WEIGHT: f32 = 1e-3;
/** Keeps a light that is mirrored exactly from counting nothing at all. */
const LEAST_MATTNESS: f32 = 1e-5;
/** Of the equations' trace. It keeps them solvable in 32 bits, and only shortens a step. */
const DAMPING: f32 = 2e-6;
/** Values this near to 1 are clipped. */
const CLIPPING: f32 = 0.02;

function dot(at: usize, x: v128, y: v128, z: v128): v128 {
  const sum = addProduct(f32x4.mul(v128.load32_splat(at), x), v128.load32_splat(at, 4), y);
  return addProduct(sum, v128.load32_splat(at, 8), z);
}

function lessProduct(sum: v128, a: v128, b: v128): v128 {
  return f32x4.sub(sum, f32x4.mul(a, b));
}

function vectorOf(planes: usize, index: i32, at: i32): usize {
  return load<usize>(planes + 4 * index) + at;
}

/** Fills the samples of four pixels. A value is lit from half of where shadow ends to one and a half, unless clipped. */
function gather(planes: usize, at: i32, perShadow: v128, samples: usize, end: usize): void {
  const zero = f32x4.splat(0);
  const one = f32x4.splat(1);
  for (let frame = 0; samples < end; frame++, samples += SAMPLE_BYTES) {
    const value = v128.load(vectorOf(planes, frame, at));
    const rising = f32x4.pmax(zero, addProduct(f32x4.splat(-0.5), value, perShadow));
    const isUnclipped = f32x4.gt(f32x4.abs(f32x4.sub(value, one)), f32x4.splat(CLIPPING));
    v128.store(samples, value);
    v128.store(samples, v128.and(f32x4.pmin(one, rising), isUnclipped), LIT);
    v128.store(samples, v128.and(f32x4.splat(LEAST_WEIGHT), f32x4.ge(value, zero)), LEAST);
  }
}

/** One step of weighted least squares for four pixels, whose albedo times normal lies at `fit` as three vectors. */
function improve(
  samples: usize,
  end: usize,
  lights: usize,
  floor: v128,
  ceiling: v128,
  fit: usize,
  isFirst: bool,
): void {
  const zero = f32x4.splat(0);
  const one = f32x4.splat(1);
  const gx = isFirst ? zero : v128.load(fit);
  const gy = isFirst ? zero : v128.load(fit, 16);
  const gz = isFirst ? zero : v128.load(fit, 32);
  const squared = addProduct(addProduct(addProduct(f32x4.splat(1e-20), gx, gx), gy, gy), gz, gz);
  const perAlbedo = f32x4.div(one, f32x4.sqrt(squared));
  const perTolerance = f32x4.mul(perAlbedo, f32x4.splat(1 / TOLERANCE));
  let xx = zero,
    xy = zero,
    xz = zero,
    yy = zero,
    yz = zero,
    zz = zero;
  let bx = zero,
    by = zero,
    bz = zero;
  for (; samples < end; samples += SAMPLE_BYTES, lights += LIGHT_BYTES) {
    const value = v128.load(samples);
    const lit = v128.load(samples, LIT);
    let error = value;
    const isWithin = v128.and(f32x4.ge(value, floor), f32x4.le(value, ceiling));
    let weight = f32x4.add(v128.and(lit, isWithin), v128.load(samples, LEAST));
    if (!isFirst) {
      const predicted = inline.always(dot(lights, gx, gy, gz));
      error = f32x4.sub(value, predicted);
      const off = f32x4.mul(error, perTolerance);
      const aside = f32x4.sub(one, f32x4.mul(inline.always(dot(lights + 12, gx, gy, gz)), perAlbedo));
      weight = f32x4.add(v128.and(lit, f32x4.gt(predicted, zero)), v128.load(samples, LEAST));
      weight = f32x4.mul(weight, addProduct(f32x4.splat(LEAST_MATTNESS), aside, aside));
      weight = f32x4.div(weight, addProduct(one, off, off));
    }
    const lx = v128.load32_splat(lights);
    const ly = v128.load32_splat(lights, 4);
    const lz = v128.load32_splat(lights, 8);
    const wx = f32x4.mul(weight, lx);
    xx = addProduct(xx, wx, lx);
    xy = addProduct(xy, wx, ly);
    xz = addProduct(xz, wx, lz);
    bx = addProduct(bx, wx, error);
    const wy = f32x4.mul(weight, ly);
    yy = addProduct(yy, wy, ly);
    yz = addProduct(yz, wy, lz);
    by = addProduct(by, wy, error);
    const wz = f32x4.mul(weight, lz);
    zz = addProduct(zz, wz, lz);
    bz = addProduct(bz, wz, error);
  }
  const damping = addProduct(f32x4.splat(1e-30), f32x4.add(f32x4.add(xx, yy), zz), f32x4.splat(DAMPING));
  xx = f32x4.add(xx, damping);
  const yByX = f32x4.div(xy, xx);
  const zByX = f32x4.div(xz, xx);
  yy = lessProduct(f32x4.add(yy, damping), yByX, xy);
  yz = lessProduct(yz, yByX, xz);
  by = lessProduct(by, yByX, bx);
  const zByY = f32x4.div(yz, yy);
  zz = f32x4.sub(f32x4.add(zz, damping), addProduct(f32x4.mul(zByX, xz), zByY, yz));
  const stepZ = f32x4.div(f32x4.sub(bz, addProduct(f32x4.mul(zByX, bx), zByY, by)), zz);
  const stepY = f32x4.div(lessProduct(by, yz, stepZ), yy);
  const stepX = f32x4.div(f32x4.sub(bx, addProduct(f32x4.mul(xy, stepY), xz, stepZ)), xx);
  v128.store(fit, f32x4.add(gx, stepX));
  v128.store(fit, f32x4.add(gy, stepY), 16);
  v128.store(fit, f32x4.add(gz, stepZ), 32);
}

/** How many lit values the fit at `fit` explains, each counting less the farther it is off. */
function support(samples: usize, end: usize, lights: usize, perShadow: v128, fit: usize): v128 {
  const x = v128.load(fit);
  const y = v128.load(fit, 16);
  const z = v128.load(fit, 32);
  const perTolerance = f32x4.mul(perShadow, f32x4.splat(1 / SUPPORT_TOLERANCE));
  let sum = f32x4.splat(0);
  for (; samples < end; samples += SAMPLE_BYTES, lights += LIGHT_BYTES) {
    const value = v128.load(samples);
    const predicted = f32x4.pmax(f32x4.splat(0), inline.always(dot(lights, x, y, z)));
    const off = f32x4.mul(f32x4.sub(value, predicted), perTolerance);
    sum = f32x4.add(sum, f32x4.div(v128.load(samples, LIT), addProduct(f32x4.splat(1), off, off)));
  }
  return sum;
}

/**
 * Fills the three planes of `fitted` with each pixel's albedo times its normal. `limits` lists four: where shadow
 * ends, where the dim values end, and where the bright ones begin and end. The dim ones are free of gloss and the
 * bright ones of half shadow, so each gets a fit. The better is refitted to all that are lit, which count more the
 * better they fit and the farther their light is from being mirrored. A negative value is missing. `scratch` has 48
 * bytes for each frame, and 96 more.
 */
export function fitNormals(
  planes: usize,
  lights: usize,
  frames: i32,
  count: i32,
  limits: usize,
  fitted: usize,
  scratch: usize,
): void {
  const fit = scratch;
  const other = scratch + 48;
  const samples = scratch + 96;
  const end = samples + frames * SAMPLE_BYTES;
  const zero = f32x4.splat(0);
  for (let at = 0; at < 4 * count; at += 16) {
    const perShadow = f32x4.div(
      f32x4.splat(1),
      f32x4.pmax(f32x4.splat(1e-12), v128.load(vectorOf(limits, 0, at))),
    );
    gather(planes, at, perShadow, samples, end);
    for (let isBright = 0; isBright < 2; isBright++) {
      const floor = isBright ? v128.load(vectorOf(limits, 2, at)) : zero;
      const ceiling = v128.load(vectorOf(limits, isBright ? 3 : 1, at));
      inline.always(improve(samples, end, lights, floor, ceiling, isBright ? other : fit, true));
    }
    const ofDim = f32x4.mul(support(samples, end, lights, perShadow, fit), f32x4.splat(DIM_PREFERENCE));
    const takesBright = f32x4.gt(support(samples, end, lights, perShadow, other), ofDim);
    for (let part = 0; part < 48; part += 16)
      v128.store(fit + part, v128.bitselect(v128.load(other + part), v128.load(fit + part), takesBright));
    for (let refit = 0; refit < REFITS; refit++)
      inline.always(improve(samples, end, lights, zero, zero, fit, false));
    for (let axis = 0; axis < 3; axis++) v128.store(vectorOf(fitted, axis, at), v128.load(fit + 16 * axis));
  }
}
