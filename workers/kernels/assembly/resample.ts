// Resamples a tile through optional shifts and a homography, with a separable filter of 4 or 6 taps. A row takes
// three passes: where each pixel comes from, the taps' columns summed downwards, and those sums across.
// workers/jobs/export/resample-kernel.ts lays out the memory. Loads and stores may overrun by 32 bytes.

const PHASE_BITS = 10;
/** A phase has six float weights, then the same as 14-bit integers. */
const PHASE_BYTES = 48;
const INTEGER_WEIGHTS = 24;
/** A pixel's column sums: up to six taps of four channels. */
const SUMS_BYTES = 96;
/** Adding this to a float leaves the nearest integer in its low bits. */
const ROUNDER: f32 = 12582912;

// Offsets into the settings, which are floats.
const MATRIX = 0;
const BOUNDS = 48;
const GAIN = 64;
const BIAS = 80;
const BORDER = 96;
const OPAQUE = 112;

function setting(settings: usize, index: i32): v128 {
  return v128.load32_splat(settings + 4 * index);
}

function rounded(values: v128): v128 {
  return i32x4.sub(f32x4.add(values, f32x4.splat(ROUNDER)), f32x4.splat(ROUNDER));
}

/** Widens samples of 1, 2 or 4 bytes to floats. If `alphaOf` is 2 or 4, the channels, it premultiplies. */
export function widen(from: usize, to: usize, count: i32, sampleBytes: i32, alphaOf: i32): void {
  const end = to + 4 * count;
  for (; to < end; from += 4 * sampleBytes, to += 16) {
    let values = v128.load(from);
    if (sampleBytes === 1) values = i16x8.extend_low_i8x16_u(values);
    if (sampleBytes !== 4) values = f32x4.convert_i32x4_s(i32x4.extend_low_i16x8_u(values));
    if (alphaOf === 2) values = f32x4.mul(values, f32x4.shuffle(values, f32x4.splat(1), 1, 5, 3, 7));
    if (alphaOf === 4) values = f32x4.mul(values, f32x4.shuffle(values, f32x4.splat(1), 3, 3, 3, 7));
    v128.store(to, values);
  }
}

function project(settings: usize, row: i32, x: v128, y: v128): v128 {
  const rest = f32x4.add(f32x4.mul(setting(settings, 3 * row + 1), y), setting(settings, 3 * row + 2));
  return f32x4.add(f32x4.mul(setting(settings, 3 * row), x), rest);
}

/**
 * For each four pixels, three vectors: the offsets of their first taps, and of their weights across and
 * down. The offset across is negative for a pixel outside the frame.
 */
function locate(
  settings: usize,
  shiftsX: usize,
  shiftsY: usize,
  places: usize,
  width: i32,
  row: i32,
  stride: i32,
  pixelBytes: i32,
): void {
  const bounds = settings + BOUNDS;
  const phases = f32x4.splat(<f32>(1 << PHASE_BITS));
  const phaseMask = i32x4.splat((1 << PHASE_BITS) - 1);
  let columns = f32x4(0, 1, 2, 3);
  for (let done = 0; done < width; done += 4, places += 48) {
    let x = columns;
    let y = f32x4.splat(<f32>row);
    if (shiftsX) {
      x = f32x4.add(x, v128.load(shiftsX + 4 * (row * width + done)));
      y = f32x4.add(y, v128.load(shiftsY + 4 * (row * width + done)));
    }
    const w = project(settings + MATRIX, 2, x, y);
    const u = f32x4.div(project(settings + MATRIX, 0, x, y), w);
    const v = f32x4.div(project(settings + MATRIX, 1, x, y), w);
    const within = v128.and(
      v128.and(f32x4.ge(u, setting(bounds, 0)), f32x4.ge(v, setting(bounds, 1))),
      v128.and(f32x4.le(u, setting(bounds, 2)), f32x4.le(v, setting(bounds, 3))),
    );
    const inside = v128.and(within, f32x4.gt(w, f32x4.splat(0)));
    const across = v128.and(rounded(f32x4.mul(u, phases)), inside);
    const down = v128.and(rounded(f32x4.mul(v, phases)), inside);
    const left = i32x4.mul(i32x4.shr_s(across, PHASE_BITS), i32x4.splat(pixelBytes));
    v128.store(places, i32x4.add(left, i32x4.mul(i32x4.shr_s(down, PHASE_BITS), i32x4.splat(stride))));
    const phaseAcross = i32x4.mul(v128.and(across, phaseMask), i32x4.splat(PHASE_BYTES));
    v128.store(places, v128.or(phaseAcross, v128.not(inside)), 16);
    v128.store(places, i32x4.mul(v128.and(down, phaseMask), i32x4.splat(PHASE_BYTES)), 32);
    columns = f32x4.add(columns, f32x4.splat(4));
  }
}

function placeOf(places: usize, pixel: i32): usize {
  return places + 48 * (pixel >> 2) + 4 * (pixel & 3);
}

function weighLow(upper: v128, lower: v128, weights: v128): v128 {
  return i32x4.dot_i16x8_s(i16x8.shuffle(upper, lower, 0, 8, 1, 9, 2, 10, 3, 11), weights);
}

function weighHigh(upper: v128, lower: v128, weights: v128): v128 {
  return i32x4.dot_i16x8_s(i16x8.shuffle(upper, lower, 4, 12, 5, 13, 6, 14, 7, 15), weights);
}

/** Sums eight columns of bytes, or four if `half`. Each weight vector holds those of two rows. */
function sumByteColumns(
  at: usize,
  stride: i32,
  sums: usize,
  w01: v128,
  w23: v128,
  w45: v128,
  taps: i32,
  half: bool,
): void {
  const r0 = v128.load8x8_u(at);
  const r1 = v128.load8x8_u(at + stride);
  const r2 = v128.load8x8_u(at + 2 * stride);
  const r3 = v128.load8x8_u(at + 3 * stride);
  let low = i32x4.add(weighLow(r0, r1, w01), weighLow(r2, r3, w23));
  let high = i32x4.add(weighHigh(r0, r1, w01), weighHigh(r2, r3, w23));
  if (taps === 6) {
    const r4 = v128.load8x8_u(at + 4 * stride);
    const r5 = v128.load8x8_u(at + 5 * stride);
    low = i32x4.add(low, weighLow(r4, r5, w45));
    high = i32x4.add(high, weighHigh(r4, r5, w45));
  }
  v128.store(sums, f32x4.convert_i32x4_s(low));
  if (!half) v128.store(sums, f32x4.convert_i32x4_s(high), 16);
}

function sumBytes(
  source: usize,
  stride: i32,
  places: usize,
  weights: usize,
  sums: usize,
  width: i32,
  taps: i32,
  columns: i32,
): void {
  for (let pixel = 0; pixel < width; pixel++, sums += SUMS_BYTES) {
    const place = placeOf(places, pixel);
    const at = source + load<i32>(place);
    const phase = weights + load<i32>(place, 32);
    const w01 = v128.load32_splat(phase, INTEGER_WEIGHTS);
    const w23 = v128.load32_splat(phase, INTEGER_WEIGHTS + 4);
    const w45 = v128.load32_splat(phase, INTEGER_WEIGHTS + 8);
    inline.always(sumByteColumns(at, stride, sums, w01, w23, w45, taps, columns <= 4));
    if (columns > 8)
      inline.always(sumByteColumns(at + 8, stride, sums + 32, w01, w23, w45, taps, columns <= 12));
    if (columns > 16)
      inline.always(sumByteColumns(at + 16, stride, sums + 64, w01, w23, w45, taps, columns <= 20));
  }
}

function weighTap(at: usize, step: i32, phase: usize, tap: i32): v128 {
  return f32x4.mul(v128.load(at + tap * step), setting(phase, tap));
}

/** The weighted sum of `taps` vectors that lie `step` bytes apart. */
function sumTaps(at: usize, step: i32, phase: usize, taps: i32): v128 {
  const sum = f32x4.add(
    f32x4.add(weighTap(at, step, phase, 0), weighTap(at, step, phase, 1)),
    f32x4.add(weighTap(at, step, phase, 2), weighTap(at, step, phase, 3)),
  );
  if (taps === 4) return sum;
  return f32x4.add(sum, f32x4.add(weighTap(at, step, phase, 4), weighTap(at, step, phase, 5)));
}

function sumFloats(
  source: usize,
  stride: i32,
  places: usize,
  weights: usize,
  sums: usize,
  width: i32,
  taps: i32,
  columns: i32,
): void {
  for (let pixel = 0; pixel < width; pixel++, sums += SUMS_BYTES) {
    const place = placeOf(places, pixel);
    const at = source + load<i32>(place);
    const phase = weights + load<i32>(place, 32);
    for (let offset = 0; offset < 4 * columns; offset += 16) {
      v128.store(sums + offset, inline.always(sumTaps(at + offset, stride, phase, taps)));
    }
  }
}

function unpremultiply(pixel: v128, channels: i32, opaque: v128): v128 {
  const alpha =
    channels === 2 ? f32x4.shuffle(pixel, pixel, 1, 1, 1, 1) : f32x4.shuffle(pixel, pixel, 3, 3, 3, 3);
  const visible = f32x4.gt(alpha, f32x4.mul(opaque, f32x4.splat(1e-6)));
  const isAlpha = i32x4.eq(i32x4(1, 2, 3, 4), i32x4.splat(channels));
  return v128.and(v128.bitselect(f32x4.pmin(alpha, opaque), f32x4.div(pixel, alpha), isAlpha), visible);
}

function finish(
  settings: usize,
  places: usize,
  weights: usize,
  sums: usize,
  target: usize,
  width: i32,
  taps: i32,
  channels: i32,
  targetChannels: i32,
  sampleBytes: i32,
  premultiplied: bool,
): void {
  const isChannel = i32x4.lt_s(i32x4(0, 1, 2, 3), i32x4.splat(channels));
  const gain = v128.load(settings, GAIN);
  const bias = v128.load(settings, BIAS);
  for (let pixel = 0; pixel < width; pixel++, sums += SUMS_BYTES, target += targetChannels * sampleBytes) {
    const phase = load<i32>(placeOf(places, pixel), 16);
    let values = v128.load(settings, BORDER);
    if (phase >= 0) {
      values = v128.and(inline.always(sumTaps(sums, 4 * channels, weights + phase, taps)), isChannel);
      if (premultiplied) values = unpremultiply(values, channels, setting(settings + OPAQUE, 0));
      values = f32x4.add(f32x4.mul(values, gain), bias);
    }
    if (sampleBytes === 4) {
      v128.store(target, values);
    } else if (sampleBytes === 2) {
      values = rounded(f32x4.pmin(f32x4.pmax(f32x4.splat(0), values), f32x4.splat(65535)));
      v128.store64_lane(target, i16x8.narrow_i32x4_u(values, values), 0);
    } else {
      values = rounded(f32x4.pmin(f32x4.pmax(f32x4.splat(0), values), f32x4.splat(255)));
      values = i16x8.narrow_i32x4_s(values, values);
      v128.store32_lane(target, i8x16.narrow_i16x8_u(values, values), 0);
    }
  }
}

/**
 * The matrix takes a pixel of the tile to where its first tap lies in `source`, which holds bytes or floats.
 * Unless they are 0, `shiftsX` and `shiftsY` hold a float for each pixel, by which it moves before that.
 * `scratch` needs 108 bytes for each pixel of a row, and 64 more.
 */
export function resample(
  shiftsX: usize,
  shiftsY: usize,
  settings: usize,
  weights: usize,
  scratch: usize,
  taps: i32,
  source: usize,
  stride: i32,
  channels: i32,
  floats: bool,
  premultiplied: bool,
  target: usize,
  width: i32,
  height: i32,
  targetChannels: i32,
  sampleBytes: i32,
): void {
  const places = scratch;
  const sums = scratch + 48 * ((width + 3) >> 2);
  // Spelling out the commonest cases, a photograph's copy and its floats, lets the compiler fold its constants.
  const isPhoto = !floats && taps === 6 && channels === 3 && targetChannels === 3 && sampleBytes !== 2;
  for (let row = 0; row < height; row++, target += width * targetChannels * sampleBytes) {
    locate(settings, shiftsX, shiftsY, places, width, row, stride, floats ? 4 * channels : channels);
    if (isPhoto) {
      inline.always(sumBytes(source, stride, places, weights, sums, width, 6, 18));
      if (sampleBytes === 1)
        inline.always(finish(settings, places, weights, sums, target, width, 6, 3, 3, 1, false));
      else inline.always(finish(settings, places, weights, sums, target, width, 6, 3, 3, 4, false));
      continue;
    }
    if (floats) sumFloats(source, stride, places, weights, sums, width, taps, taps * channels);
    else sumBytes(source, stride, places, weights, sums, width, taps, taps * channels);
    finish(
      settings,
      places,
      weights,
      sums,
      target,
      width,
      taps,
      channels,
      targetChannels,
      sampleBytes,
      premultiplied,
    );
  }
}
