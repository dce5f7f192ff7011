import { addProduct, sumLanes } from './simd';

const ONE: f64 = 65536;
/** Up to this much turn or stretch, no pixel of a block that moves as one is over a fifth of a pixel off. */
const SLIGHT: f64 = 0.06;

/** The four Catmull-Rom weights for a position in 16.16 fixed point. */
function cubicWeights(position: i32): v128 {
  const t = f32x4.mul(f32x4.convert_i32x4_s(i32x4.splat(position & 0xffff)), f32x4.splat(1.0 / 65536));
  const square = addProduct(f32x4(1, -2.5, 2, -0.5), t, f32x4(-0.5, 1.5, -1.5, 0.5));
  return addProduct(f32x4(0, 1, 0, 0), t, addProduct(f32x4(-0.5, 0, 0.5, 0), t, square));
}

function weigh(a: v128, b: v128, c: v128, d: v128, w0: v128, w1: v128, w2: v128, w3: v128): v128 {
  return f32x4.add(addProduct(f32x4.mul(a, w0), b, w1), addProduct(f32x4.mul(c, w2), d, w3));
}

function weighRow(at: usize, w0: v128, w1: v128, w2: v128, w3: v128): v128 {
  return inline.always(
    weigh(v128.load(at), v128.load(at, 4), v128.load(at, 8), v128.load(at, 12), w0, w1, w2, w3),
  );
}

/** Samples 4×4 pixels, the first of whose taps is at `from`, with one set of weights. */
function sampleBlock(
  from: usize,
  rowBytes: i32,
  across: v128,
  down: v128,
  to: usize,
  weights: usize,
  tileRowBytes: i32,
): void {
  let w0 = f32x4.shuffle(across, across, 0, 0, 0, 0);
  let w1 = f32x4.shuffle(across, across, 1, 1, 1, 1);
  let w2 = f32x4.shuffle(across, across, 2, 2, 2, 2);
  let w3 = f32x4.shuffle(across, across, 3, 3, 3, 3);
  const r0 = inline.always(weighRow(from, w0, w1, w2, w3));
  const r1 = inline.always(weighRow((from += rowBytes), w0, w1, w2, w3));
  const r2 = inline.always(weighRow((from += rowBytes), w0, w1, w2, w3));
  const r3 = inline.always(weighRow((from += rowBytes), w0, w1, w2, w3));
  const r4 = inline.always(weighRow((from += rowBytes), w0, w1, w2, w3));
  const r5 = inline.always(weighRow((from += rowBytes), w0, w1, w2, w3));
  const r6 = inline.always(weighRow(from + rowBytes, w0, w1, w2, w3));
  w0 = f32x4.shuffle(down, down, 0, 0, 0, 0);
  w1 = f32x4.shuffle(down, down, 1, 1, 1, 1);
  w2 = f32x4.shuffle(down, down, 2, 2, 2, 2);
  w3 = f32x4.shuffle(down, down, 3, 3, 3, 3);
  let at = 0;
  v128.store(to, f32x4.mul(inline.always(weigh(r0, r1, r2, r3, w0, w1, w2, w3)), v128.load(weights)));
  at += tileRowBytes;
  v128.store(
    to + at,
    f32x4.mul(inline.always(weigh(r1, r2, r3, r4, w0, w1, w2, w3)), v128.load(weights + at)),
  );
  at += tileRowBytes;
  v128.store(
    to + at,
    f32x4.mul(inline.always(weigh(r2, r3, r4, r5, w0, w1, w2, w3)), v128.load(weights + at)),
  );
  at += tileRowBytes;
  v128.store(
    to + at,
    f32x4.mul(inline.always(weigh(r3, r4, r5, r6, w0, w1, w2, w3)), v128.load(weights + at)),
  );
}

/** The same for a block at (x, y) whose taps are not all in the image. */
function sampleEdgeBlock(
  image: usize,
  width: i32,
  height: i32,
  x: i32,
  y: i32,
  to: usize,
  weights: usize,
  tileRowBytes: i32,
): void {
  const rowBytes = ((width + 3) & ~3) * 4;
  const left = (x >> 16) - 1;
  const top = (y >> 16) - 1;
  for (let row = 0; row < 4; row++) v128.store(to + row * tileRowBytes, f32x4.splat(0));
  if (left <= -4 || left + 4 > width) return;
  const across = cubicWeights(x);
  const down = cubicWeights(y);
  for (let row = max(-top, 0); row < min(height - 3 - top, 4); row++) {
    for (let column = max(-left, 0); column < min(width - 3 - left, 4); column++) {
      const from = image + (top + row) * rowBytes + (left + column) * 4;
      let sum = f32x4.mul(v128.load(from), f32x4.shuffle(down, down, 0, 0, 0, 0));
      sum = addProduct(sum, v128.load(from + rowBytes), f32x4.shuffle(down, down, 1, 1, 1, 1));
      sum = addProduct(sum, v128.load(from + 2 * rowBytes), f32x4.shuffle(down, down, 2, 2, 2, 2));
      sum = addProduct(sum, v128.load(from + 3 * rowBytes), f32x4.shuffle(down, down, 3, 3, 3, 3));
      const at = row * tileRowBytes + column * 4;
      store<f32>(to + at, sumLanes(f32x4.mul(sum, across)) * load<f32>(weights + at));
    }
  }
}

/** The Catmull-Rom curve through four values in each lane, `t` of the way from the second to the third. */
function interpolate(a: v128, b: v128, c: v128, d: v128, t: v128): v128 {
  const rise = f32x4.sub(c, b);
  const bend = f32x4.sub(f32x4.sub(b, a), rise);
  const twist = f32x4.add(f32x4.sub(f32x4.sub(d, c), rise), bend);
  const weight = f32x4.mul(f32x4.mul(t, f32x4.sub(f32x4.splat(1), t)), f32x4.splat(0.5));
  return addProduct(addProduct(b, t, rise), weight, f32x4.sub(bend, f32x4.mul(t, twist)));
}

/** Interpolates between four rows of four pixels, the first of them at `from`. */
function interpolateRows(from: usize, rowBytes: i32, t: v128): v128 {
  const a = v128.load(from);
  const b = v128.load((from += rowBytes));
  const c = v128.load((from += rowBytes));
  return inline.always(interpolate(a, b, c, v128.load(from + rowBytes), t));
}

/** The part of each lane's position, in 16.16 fixed point, that lies beyond a whole pixel. */
function fractions(positions: v128): v128 {
  return f32x4.mul(f32x4.convert_i32x4_s(v128.and(positions, i32x4.splat(0xffff))), f32x4.splat(1.0 / 65536));
}

/** Samples one row of a tile pixel by pixel, from (x, y) in steps of (stepX, stepY). Each lane is a pixel. */
function sampleRow(
  image: usize,
  width: i32,
  height: i32,
  x: i32,
  y: i32,
  stepX: i32,
  stepY: i32,
  to: usize,
  weights: usize,
  tileRowBytes: i32,
): void {
  const rowBytes = ((width + 3) & ~3) * 4;
  const lefts = i32x4.splat(max(width - 3, 0));
  const tops = i32x4.splat(max(height - 3, 0));
  // These are the positions of each pixel's first tap.
  let xs = i32x4.add(i32x4.splat(x - 65536), i32x4.mul(i32x4(0, 1, 2, 3), i32x4.splat(stepX)));
  let ys = i32x4.add(i32x4.splat(y - 65536), i32x4.mul(i32x4(0, 1, 2, 3), i32x4.splat(stepY)));
  for (let at = 0; at < tileRowBytes; at += 16) {
    const left = i32x4.shr_s(xs, 16);
    const top = i32x4.shr_s(ys, 16);
    const isInside = v128.and(i32x4.lt_u(left, lefts), i32x4.lt_u(top, tops));
    const from = v128.and(i32x4.add(i32x4.mul(top, i32x4.splat(rowBytes)), i32x4.shl(left, 2)), isInside);

    const down = inline.always(fractions(ys));
    const a = inline.always(
      interpolateRows(image + i32x4.extract_lane(from, 0), rowBytes, f32x4.shuffle(down, down, 0, 0, 0, 0)),
    );
    const b = inline.always(
      interpolateRows(image + i32x4.extract_lane(from, 1), rowBytes, f32x4.shuffle(down, down, 1, 1, 1, 1)),
    );
    const c = inline.always(
      interpolateRows(image + i32x4.extract_lane(from, 2), rowBytes, f32x4.shuffle(down, down, 2, 2, 2, 2)),
    );
    const d = inline.always(
      interpolateRows(image + i32x4.extract_lane(from, 3), rowBytes, f32x4.shuffle(down, down, 3, 3, 3, 3)),
    );

    const abLow = f32x4.shuffle(a, b, 0, 4, 1, 5);
    const abHigh = f32x4.shuffle(a, b, 2, 6, 3, 7);
    const cdLow = f32x4.shuffle(c, d, 0, 4, 1, 5);
    const cdHigh = f32x4.shuffle(c, d, 2, 6, 3, 7);
    const values = inline.always(
      interpolate(
        f32x4.shuffle(abLow, cdLow, 0, 1, 4, 5),
        f32x4.shuffle(abLow, cdLow, 2, 3, 6, 7),
        f32x4.shuffle(abHigh, cdHigh, 0, 1, 4, 5),
        f32x4.shuffle(abHigh, cdHigh, 2, 3, 6, 7),
        inline.always(fractions(xs)),
      ),
    );
    v128.store(to + at, v128.and(f32x4.mul(values, v128.load(weights + at)), isInside));
    xs = i32x4.add(xs, i32x4.splat(4 * stepX));
    ys = i32x4.add(ys, i32x4.splat(4 * stepY));
  }
}

/**
 * Samples an image bicubically at (xx·x + xy·y + x0, yx·x + yy·y + y0) for the pixels of a tile, and multiplies by
 * the tile's weights; outside the image is 0. Under a slight turn or zoom, each block of 4×4 pixels moves as one, as
 * its centre does. That makes the filter separable and three times as fast, and its small errors have no mean to bias
 * a motion.
 * The tile's sides are multiples of 4, and positions lie within ±32767.
 */
export function warp(
  image: usize,
  width: i32,
  height: i32,
  tile: usize,
  weights: usize,
  tileWidth: i32,
  tileHeight: i32,
  xx: f64,
  xy: f64,
  x0: f64,
  yx: f64,
  yy: f64,
  y0: f64,
): void {
  const rowBytes = ((width + 3) & ~3) * 4;
  const tileRowBytes = tileWidth * 4;
  if (max(max(abs(xx - 1), abs(yy - 1)), max(abs(xy), abs(yx))) > SLIGHT) {
    const acrossX = <i32>nearest(xx * ONE);
    const acrossY = <i32>nearest(yx * ONE);
    for (let row = 0, at = 0; row < tileHeight; row++, at += tileRowBytes) {
      const x = <i32>nearest((xy * row + x0) * ONE);
      const y = <i32>nearest((yy * row + y0) * ONE);
      sampleRow(image, width, height, x, y, acrossX, acrossY, tile + at, weights + at, tileRowBytes);
    }
    return;
  }
  const stepX = <i32>nearest(4 * xx * ONE);
  const stepY = <i32>nearest(4 * yx * ONE);
  const lefts = <u32>max(width - 6, 0);
  const tops = <u32>max(height - 6, 0);
  for (let row = 0; row < tileHeight; row += 4) {
    let x = <i32>nearest((1.5 * (xx - 1) + xy * (1.5 + row) + x0) * ONE);
    let y = <i32>nearest((1.5 * (yx - 1) + yy * (1.5 + row) + y0) * ONE);
    for (let at = row * tileRowBytes, end = at + tileRowBytes; at < end; at += 16, x += stepX, y += stepY) {
      const left = (x >> 16) - 1;
      const top = (y >> 16) - 1;
      if (<u32>left < lefts && <u32>top < tops) {
        const across = inline.always(cubicWeights(x));
        const down = inline.always(cubicWeights(y));
        sampleBlock(
          image + top * rowBytes + left * 4,
          rowBytes,
          across,
          down,
          tile + at,
          weights + at,
          tileRowBytes,
        );
      } else {
        sampleEdgeBlock(image, width, height, x, y, tile + at, weights + at, tileRowBytes);
      }
    }
  }
}
