import { addProduct, sumLanes } from './simd';

const ONE: f64 = 65536;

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

/**
 * Samples an image bicubically at (xx·x + xy·y + x0, yx·x + yy·y + y0) for the pixels of a tile, and multiplies by
 * the tile's weights; outside the image is 0. Each block of 4×4 pixels moves as one, as its centre does. That makes
 * the filter separable and three times as fast, and its small errors have no mean to bias a motion.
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
