// Sums over one frame's tile of `samples` and their `residuals`. The tile's last column and row are 0.
import { addProduct, sumLanes } from './simd';

/**
 * The cost's gradient with respect to the frame's motion: the mean of (residual·∇sample − sample·∇residual) / 2,
 * times 1, x and y from the tile's centre, for motion across and then for motion down. This antisymmetric form
 * has no term from the tile's edge. The six results are stored `stride` floats apart.
 */
export function motionMoments(
  samples: usize,
  residuals: usize,
  width: i32,
  height: i32,
  target: usize,
  stride: i32,
): void {
  const rowBytes = width * 4;
  const zero = f32x4.splat(0);
  const four = f32x4.splat(4);
  let across = zero,
    acrossX = zero,
    acrossY = zero,
    down = zero,
    downX = zero,
    downY = zero;
  for (let y = 0; y < height - 1; y++) {
    let xs = f32x4.add(f32x4(0, 1, 2, 3), f32x4.splat(1 - <f32>width / 2));
    let rowAcross = zero,
      rowDown = zero;
    for (let at = y * rowBytes, end = at + rowBytes; at < end; at += 16) {
      const s = v128.load(samples + at);
      const r = v128.load(residuals + at);
      const ex = f32x4.sub(
        f32x4.mul(r, v128.load(samples + at, 4)),
        f32x4.mul(s, v128.load(residuals + at, 4)),
      );
      const ey = f32x4.sub(
        f32x4.mul(r, v128.load(samples + at + rowBytes)),
        f32x4.mul(s, v128.load(residuals + at + rowBytes)),
      );
      rowAcross = f32x4.add(rowAcross, ex);
      rowDown = f32x4.add(rowDown, ey);
      acrossX = addProduct(acrossX, ex, xs);
      downX = addProduct(downX, ey, xs);
      xs = f32x4.add(xs, four);
    }
    const ys = f32x4.splat(<f32>y + 1 - <f32>height / 2);
    across = f32x4.add(across, rowAcross);
    down = f32x4.add(down, rowDown);
    acrossY = addProduct(acrossY, rowAcross, ys);
    downY = addProduct(downY, rowDown, ys);
  }
  const scale: f32 = 0.5 / <f32>(width * height);
  store<f32>(target, scale * sumLanes(across));
  store<f32>(target + stride * 4, scale * sumLanes(acrossX));
  store<f32>(target + stride * 8, scale * sumLanes(acrossY));
  store<f32>(target + stride * 12, scale * sumLanes(down));
  store<f32>(target + stride * 16, scale * sumLanes(downX));
  store<f32>(target + stride * 20, scale * sumLanes(downY));
}

function addTo(at: usize, lanes: v128): void {
  store<f32>(at, load<f32>(at) + sumLanes(lanes));
}

/**
 * Adds to eight floats, from every third row and by differences two pixels apart: the samples' squares, their
 * structure tensor (xx, xy, yy), and for each quarter of the tile the slopes that other frames share, which are
 * those of `precision`·sample − residual.
 */
export function sharedTexture(
  samples: usize,
  residuals: usize,
  precision: f32,
  width: i32,
  height: i32,
  target: usize,
): void {
  const rowBytes = width * 4;
  const zero = f32x4.splat(0);
  const own = f32x4.splat(precision);
  let squares = zero,
    xx = zero,
    xy = zero,
    yy = zero;
  for (let quarter = 0; quarter < 4; quarter++) {
    const middle = (width >> 3) * 16;
    const left = quarter & 1 ? middle : 0;
    const right = quarter & 1 ? rowBytes : middle;
    const bottom = quarter & 2 ? height - 2 : height >> 1;
    let shared = zero;
    for (let y = quarter & 2 ? height >> 1 : 1; y < bottom; y += 3) {
      for (let at = y * rowBytes + left, end = y * rowBytes + right; at < end; at += 16) {
        const s = samples + at;
        const r = residuals + at;
        const sx = f32x4.sub(v128.load(s + 4), v128.load(s - 4));
        const sy = f32x4.sub(v128.load(s + rowBytes), v128.load(s - rowBytes));
        const rx = f32x4.sub(v128.load(r + 4), v128.load(r - 4));
        const ry = f32x4.sub(v128.load(r + rowBytes), v128.load(r - rowBytes));
        squares = addProduct(squares, v128.load(s), v128.load(s));
        xx = addProduct(xx, sx, sx);
        xy = addProduct(xy, sx, sy);
        yy = addProduct(yy, sy, sy);
        shared = addProduct(shared, sx, f32x4.sub(f32x4.mul(own, sx), rx));
        shared = addProduct(shared, sy, f32x4.sub(f32x4.mul(own, sy), ry));
      }
    }
    addTo(target + 16 + quarter * 4, shared);
  }
  addTo(target, squares);
  addTo(target + 4, xx);
  addTo(target + 8, xy);
  addTo(target + 12, yy);
}
