// Float matrices, row after row without padding.
import { addProduct, sumLanes } from './simd';

function storePair(at: usize, first: v128, second: v128, scale: f32): void {
  store<f32>(at, scale * sumLanes(first));
  store<f32>(at, scale * sumLanes(second), 4);
}

/** The mean product of each of `rows` with each of `others`. `count` and `length` are multiples of 4. */
export function gram(rows: usize, others: usize, count: i32, length: i32, target: usize): void {
  const rowBytes = length * 4;
  const scale: f32 = 1 / <f32>length;
  const isSymmetric = rows === others;
  for (let i = 0; i < count; i += 4) {
    const columns = isSymmetric ? i + 4 : count;
    for (let j = 0; j < columns; j += 2) {
      const zero = f32x4.splat(0);
      let s00 = zero,
        s01 = zero,
        s10 = zero,
        s11 = zero,
        s20 = zero,
        s21 = zero,
        s30 = zero,
        s31 = zero;
      const a0 = rows + i * rowBytes,
        a1 = a0 + rowBytes,
        a2 = a1 + rowBytes,
        a3 = a2 + rowBytes;
      const b0 = others + j * rowBytes,
        b1 = b0 + rowBytes;
      for (let x = 0; x < rowBytes; x += 16) {
        const p = v128.load(b0 + x);
        const q = v128.load(b1 + x);
        let a = v128.load(a0 + x);
        s00 = addProduct(s00, a, p);
        s01 = addProduct(s01, a, q);
        a = v128.load(a1 + x);
        s10 = addProduct(s10, a, p);
        s11 = addProduct(s11, a, q);
        a = v128.load(a2 + x);
        s20 = addProduct(s20, a, p);
        s21 = addProduct(s21, a, q);
        a = v128.load(a3 + x);
        s30 = addProduct(s30, a, p);
        s31 = addProduct(s31, a, q);
      }
      const to = target + (i * count + j) * 4;
      storePair(to, s00, s01, scale);
      storePair(to + count * 4, s10, s11, scale);
      storePair(to + count * 8, s20, s21, scale);
      storePair(to + count * 12, s30, s31, scale);
    }
  }
  if (!isSymmetric) return;
  for (let i = 0; i < count; i++) {
    for (let j = 0; j < i; j++)
      store<f32>(target + (j * count + i) * 4, load<f32>(target + (i * count + j) * 4));
  }
}

/** target = left · right, for `left` of rows × inner and `right` of inner × columns; `columns` is a multiple of 4. */
export function multiply(
  left: usize,
  right: usize,
  rows: i32,
  inner: i32,
  columns: i32,
  target: usize,
): void {
  const rowBytes = columns * 4;
  const zero = f32x4.splat(0);
  let x = 0;
  for (; x + 128 <= rowBytes; x += 128) {
    for (let i = 0; i < rows; i++) {
      let s0 = zero,
        s1 = zero,
        s2 = zero,
        s3 = zero,
        s4 = zero,
        s5 = zero,
        s6 = zero,
        s7 = zero;
      let from = right + x;
      for (let at = left + i * inner * 4, end = at + inner * 4; at < end; at += 4, from += rowBytes) {
        const weight = v128.load32_splat(at);
        s0 = addProduct(s0, weight, v128.load(from));
        s1 = addProduct(s1, weight, v128.load(from, 16));
        s2 = addProduct(s2, weight, v128.load(from, 32));
        s3 = addProduct(s3, weight, v128.load(from, 48));
        s4 = addProduct(s4, weight, v128.load(from, 64));
        s5 = addProduct(s5, weight, v128.load(from, 80));
        s6 = addProduct(s6, weight, v128.load(from, 96));
        s7 = addProduct(s7, weight, v128.load(from, 112));
      }
      const to = target + i * rowBytes + x;
      v128.store(to, s0);
      v128.store(to, s1, 16);
      v128.store(to, s2, 32);
      v128.store(to, s3, 48);
      v128.store(to, s4, 64);
      v128.store(to, s5, 80);
      v128.store(to, s6, 96);
      v128.store(to, s7, 112);
    }
  }
  for (; x < rowBytes; x += 16) {
    for (let i = 0; i < rows; i++) {
      let sum = zero;
      for (let k = 0; k < inner; k++) {
        sum = addProduct(
          sum,
          v128.load32_splat(left + (i * inner + k) * 4),
          v128.load(right + k * rowBytes + x),
        );
      }
      v128.store(target + i * rowBytes + x, sum);
    }
  }
}

/** Gauss-Jordan without pivoting, which a positive definite matrix does not need. */
function invertInPlace(matrix: usize, size: i32): void {
  const rowBytes = size * 4;
  for (let k = 0; k < size; k++) {
    const pivotRow = matrix + k * rowBytes;
    const scale = f32x4.splat(1 / load<f32>(pivotRow + k * 4));
    store<f32>(pivotRow + k * 4, 1);
    for (let x = 0; x < rowBytes; x += 16)
      v128.store(pivotRow + x, f32x4.mul(v128.load(pivotRow + x), scale));
    // Clearing the pivot's column first lets whole rows be updated alike.
    const lane = i32x4.eq(i32x4(0, 1, 2, 3), i32x4.splat(k & 3));
    const column = (k & ~3) * 4;
    for (let i = 0; i < size; i++) {
      if (i === k) continue;
      const row = matrix + i * rowBytes;
      const factor = f32x4.neg(v128.load32_splat(row + k * 4));
      v128.store(row + column, v128.andnot(v128.load(row + column), lane));
      for (let x = 0; x < rowBytes; x += 16) {
        v128.store(row + x, addProduct(v128.load(row + x), factor, v128.load(pivotRow + x)));
      }
    }
  }
}

/**
 * From a Gram matrix G and R = G + ridge·I: the precision P = R⁻¹, and the coupling P∘R − I, which says how
 * firmly the tile ties each pair of frames together.
 */
export function lowRankWeights(
  gramMatrix: usize,
  size: i32,
  ridge: f32,
  precision: usize,
  coupling: usize,
): void {
  const bytes = size * size * 4;
  for (let x = 0; x < bytes; x += 16) v128.store(precision + x, v128.load(gramMatrix + x));
  for (let x = 0; x < bytes; x += (size + 1) * 4) store<f32>(precision + x, load<f32>(precision + x) + ridge);
  invertInPlace(precision, size);
  for (let x = 0; x < bytes; x += 16) {
    v128.store(coupling + x, f32x4.mul(v128.load(precision + x), v128.load(gramMatrix + x)));
  }
  // Each row sums to zero; taking the diagonal from that avoids subtracting 1 from a number near 1.
  for (let i = 0; i < size; i++) {
    const row = coupling + i * size * 4;
    let others: f32 = 0;
    for (let j = 0; j < size; j++) if (j !== i) others += load<f32>(row + j * 4);
    store<f32>(row + i * 4, -others);
  }
}
