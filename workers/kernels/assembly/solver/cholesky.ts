// The normal equations of a whole group of frames, in doubles, row after row.

/**
 * Rearranges floats indexed [parameter a][parameter b][frame i][frame j], with `frames` values of i and j, into
 * the lower blocks of the matrix indexed [i][a] by [j][b], for the first `moving` frames.
 */
export function expandHessian(blocks: usize, parameters: i32, frames: i32, moving: i32, target: usize): void {
  const size = moving * parameters;
  for (let i = 0; i < moving; i++) {
    for (let a = 0; a < parameters; a++) {
      const row = target + (i * parameters + a) * size * 8;
      for (let b = 0; b < parameters; b++) {
        const from = blocks + ((a * parameters + b) * frames + i) * frames * 4;
        for (let j = 0; j <= i; j++) store<f64>(row + (j * parameters + b) * 8, <f64>load<f32>(from + j * 4));
      }
    }
  }
}

function dot(a: usize, b: usize, count: i32): f64 {
  let low = f64x2.splat(0);
  let high = low;
  let k = 0;
  for (; k + 4 <= count; k += 4) {
    low = f64x2.add(low, f64x2.mul(v128.load(a + k * 8), v128.load(b + k * 8)));
    high = f64x2.add(high, f64x2.mul(v128.load(a + k * 8, 16), v128.load(b + k * 8, 16)));
  }
  low = f64x2.add(low, high);
  let sum = f64x2.extract_lane(low, 0) + f64x2.extract_lane(low, 1);
  for (; k < count; k++) sum += load<f64>(a + k * 8) * load<f64>(b + k * 8);
  return sum;
}

/**
 * Replaces a lower triangle by its Cholesky factor, whose transpose fills the upper one. Returns false if the
 * matrix is not positive definite.
 */
export function cholesky(matrix: usize, size: i32): bool {
  for (let i = 0; i < size; i++) {
    const row = matrix + i * size * 8;
    for (let j = 0; j < i; j++) {
      const other = matrix + j * size * 8;
      const value = (load<f64>(row + j * 8) - dot(row, other, j)) / load<f64>(other + j * 8);
      store<f64>(row + j * 8, value);
      store<f64>(other + i * 8, value);
    }
    const square = load<f64>(row + i * 8) - dot(row, row, i);
    if (!(square > 0)) return false;
    store<f64>(row + i * 8, sqrt(square));
  }
  return true;
}

/** Replaces a right-hand side by the solution, given what `cholesky` left. */
export function substitute(factor: usize, size: i32, vector: usize): void {
  for (let i = 0; i < size; i++) {
    const row = factor + i * size * 8;
    store<f64>(vector + i * 8, (load<f64>(vector + i * 8) - dot(row, vector, i)) / load<f64>(row + i * 8));
  }
  for (let i = size - 1; i >= 0; i--) {
    const diagonal = factor + (i * size + i) * 8;
    const at = vector + i * 8;
    store<f64>(at, (load<f64>(at) - dot(diagonal + 8, at + 8, size - 1 - i)) / load<f64>(diagonal));
  }
}
