import { addProduct, sumLanes } from './simd';

const ONE: f64 = 65536;
// Four neighbours share their taps when their positions stray less than this from a straight row.
const LARGEST_STRAY: f64 = 0.06;

/** The four Catmull-Rom weights for a position `t` past the second tap. */
function cubicWeights(t: f32): v128 {
  const ts = f32x4.splat(t);
  const square = addProduct(f32x4(1, -2.5, 2, -0.5), ts, f32x4(-0.5, 1.5, -1.5, 0.5));
  return addProduct(f32x4(0, 1, 0, 0), ts, addProduct(f32x4(-0.5, 0, 0.5, 0), ts, square));
}

function fraction(fixed: i32): f32 {
  return <f32>(fixed & 0xffff) * <f32>(1 / ONE);
}

function sampleOne(image: usize, rowBytes: i32, width: i32, height: i32, x: i32, y: i32): f32 {
  const left = (x >> 16) - 1;
  const top = (y >> 16) - 1;
  if (left < 0 || top < 0 || left + 4 > width || top + 4 > height) return 0;
  const at = image + top * rowBytes + left * 4;
  const down = cubicWeights(fraction(y));
  let sum = f32x4.mul(v128.load(at), f32x4.shuffle(down, down, 0, 0, 0, 0));
  sum = addProduct(sum, v128.load(at + rowBytes), f32x4.shuffle(down, down, 1, 1, 1, 1));
  sum = addProduct(sum, v128.load(at + 2 * rowBytes), f32x4.shuffle(down, down, 2, 2, 2, 2));
  sum = addProduct(sum, v128.load(at + 3 * rowBytes), f32x4.shuffle(down, down, 3, 3, 3, 3));
  return sumLanes(f32x4.mul(sum, cubicWeights(fraction(x))));
}

function weighRow(at: usize, w0: v128, w1: v128, w2: v128, w3: v128): v128 {
  const outer = addProduct(f32x4.mul(v128.load(at), w0), v128.load(at, 12), w3);
  return f32x4.add(outer, addProduct(f32x4.mul(v128.load(at, 4), w1), v128.load(at, 8), w2));
}

function sampleFour(at: usize, rowBytes: i32, tx: v128, ty: v128): v128 {
  const one = f32x4.splat(1);
  const sx = f32x4.sub(one, tx);
  const bend = f32x4.mul(f32x4.mul(tx, sx), f32x4.splat(-0.5));
  const w0 = f32x4.mul(bend, sx);
  const w3 = f32x4.mul(bend, tx);
  const w1 = f32x4.add(f32x4.sub(sx, f32x4.add(w0, w0)), w3);
  const w2 = f32x4.add(f32x4.sub(tx, f32x4.add(w3, w3)), w0);
  const r0 = inline.always(weighRow(at, w0, w1, w2, w3));
  const r1 = inline.always(weighRow(at + rowBytes, w0, w1, w2, w3));
  const r2 = inline.always(weighRow(at + 2 * rowBytes, w0, w1, w2, w3));
  const r3 = inline.always(weighRow(at + 3 * rowBytes, w0, w1, w2, w3));
  // The same cubic, as a straight line less a blend of second differences.
  const slope = f32x4.sub(r2, r1);
  const curve1 = f32x4.add(f32x4.sub(r0, r1), slope);
  const curve2 = f32x4.sub(f32x4.sub(r3, r2), slope);
  const curve = addProduct(curve1, ty, f32x4.sub(curve2, curve1));
  return addProduct(r1, ty, addProduct(slope, f32x4.mul(f32x4.sub(ty, one), f32x4.splat(0.5)), curve));
}

/**
 * Samples an image bicubically at (xx·x + xy·y + x0, yx·x + yy·y + y0) for each pixel of a tile and multiplies
 * by the tile's weights; outside the image is 0. `tileWidth` is a multiple of 4, positions lie within ±32767.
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
  const stepX = <i32>nearest(xx * ONE);
  const stepY = <i32>nearest(yx * ONE);
  const sharesTaps = abs(xx - 1) < LARGEST_STRAY && abs(yx) < LARGEST_STRAY;
  const lanes = f32x4(-1.5, -0.5, 0.5, 1.5);
  const strayX = f32x4.mul(lanes, f32x4.splat(<f32>(xx - 1)));
  const strayY = f32x4.mul(lanes, f32x4.splat(<f32>yx));
  const toMiddleX = <i32>nearest(1.5 * (xx - 1) * ONE);
  const toMiddleY = <i32>nearest(1.5 * yx * ONE);
  const lefts = <u32>max(width - 6, 0);
  const tops = <u32>max(height - 3, 0);
  let offset = 0;
  for (let row = 0; row < tileHeight; row++) {
    let x = <i32>nearest((xy * row + x0) * ONE);
    let y = <i32>nearest((yy * row + y0) * ONE);
    for (const end = offset + tileWidth * 4; offset < end; offset += 16) {
      const middleX = x + toMiddleX;
      const middleY = y + toMiddleY;
      const left = (middleX >> 16) - 1;
      const top = (middleY >> 16) - 1;
      if (sharesTaps && <u32>left < lefts && <u32>top < tops) {
        const tx = f32x4.add(f32x4.splat(fraction(middleX)), strayX);
        const ty = f32x4.add(f32x4.splat(fraction(middleY)), strayY);
        const samples = inline.always(sampleFour(image + top * rowBytes + left * 4, rowBytes, tx, ty));
        v128.store(tile + offset, f32x4.mul(samples, v128.load(weights + offset)));
      } else {
        for (let k = 0; k < 4; k++) {
          const sample = sampleOne(image, rowBytes, width, height, x + k * stepX, y + k * stepY);
          store<f32>(tile + offset + k * 4, sample * load<f32>(weights + offset + k * 4));
        }
      }
      x += 4 * stepX;
      y += 4 * stepY;
    }
  }
}
