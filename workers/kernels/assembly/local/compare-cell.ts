import { addProduct, sumLanes } from '../solver/simd';

/**
 * Compares a square of one frame's samples s with what the other frames predict, q = s − `share`·residual. Stores
 * eight sums: s², s·q and q²; the structure tensor of q (xx, xy, yy); and (q·∇s − s·∇q) / 2, across and down.
 * The side is a multiple of 4, and the last row and column serve only for differences.
 */
export function compareCell(samples: usize, residuals: usize, share: f32, side: i32, target: usize): void {
  const rowBytes = side * 4;
  const less = f32x4.splat(-share);
  const zero = f32x4.splat(0);
  let ss = zero,
    sq = zero,
    qq = zero,
    xx = zero,
    xy = zero,
    yy = zero,
    across = zero,
    down = zero;
  for (let column = 0; column < side; column += 4) {
    const counts = i32x4.lt_s(i32x4(0, 1, 2, 3), i32x4.splat(side - 1 - column));
    let at = column * 4;
    let s = v128.and(v128.load(samples + at), counts);
    let q = v128.and(addProduct(s, less, v128.load(residuals + at)), counts);
    for (let row = 1; row < side; row++) {
      const sRight = v128.and(v128.load(samples + at, 4), counts);
      const qRight = v128.and(addProduct(sRight, less, v128.load(residuals + at, 4)), counts);
      at += rowBytes;
      const sBelow = v128.and(v128.load(samples + at), counts);
      const qBelow = v128.and(addProduct(sBelow, less, v128.load(residuals + at)), counts);
      const qDiagonal = v128.and(
        addProduct(v128.load(samples + at, 4), less, v128.load(residuals + at, 4)),
        counts,
      );
      // Both slopes are taken at the middle of four pixels, or their product would lean along one diagonal.
      const falling = f32x4.sub(qDiagonal, q);
      const rising = f32x4.sub(qRight, qBelow);
      const slopeX = f32x4.add(falling, rising);
      const slopeY = f32x4.sub(falling, rising);
      ss = addProduct(ss, s, s);
      sq = addProduct(sq, s, q);
      qq = addProduct(qq, q, q);
      xx = addProduct(xx, slopeX, slopeX);
      xy = addProduct(xy, slopeX, slopeY);
      yy = addProduct(yy, slopeY, slopeY);
      across = f32x4.add(across, f32x4.sub(f32x4.mul(q, sRight), f32x4.mul(s, qRight)));
      down = f32x4.add(down, f32x4.sub(f32x4.mul(q, sBelow), f32x4.mul(s, qBelow)));
      s = sBelow;
      q = qBelow;
    }
  }
  store<f32>(target, sumLanes(ss));
  store<f32>(target, sumLanes(sq), 4);
  store<f32>(target, sumLanes(qq), 8);
  store<f32>(target, sumLanes(xx) / 4, 12);
  store<f32>(target, sumLanes(xy) / 4, 16);
  store<f32>(target, sumLanes(yy) / 4, 20);
  store<f32>(target, sumLanes(across) / 2, 24);
  store<f32>(target, sumLanes(down) / 2, 28);
}
