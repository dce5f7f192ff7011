// One row of the next pyramid level from four 16-bit rows, by the filter [1 3 3 1] / 8 in both directions.

function filter(a: v128, b: v128, c: v128, d: v128): v128 {
  const inner = i16x8.avgr_u(b, c);
  return i16x8.avgr_u(inner, i16x8.avgr_u(inner, i16x8.avgr_u(a, d)));
}

function evenLanes(at: usize): v128 {
  const low = i32x4.splat(0xffff);
  return i16x8.narrow_i32x4_u(v128.and(v128.load(at), low), v128.and(v128.load(at, 16), low));
}

/** `line` is scratch for a row and 64 bytes. Writes up to 16 bytes past the end of the row. */
export function halve(a: usize, b: usize, c: usize, d: usize, width: i32, target: usize, line: usize): void {
  for (let x = 0; x < width * 2; x += 16) {
    v128.store(line + x, filter(v128.load(a + x), v128.load(b + x), v128.load(c + x), v128.load(d + x)), 16);
  }
  store<u16>(line, load<u16>(line, 16), 14);
  store<u16>(line + width * 2, load<u16>(line + width * 2, 14), 16);
  for (let x = 0; x < width >> 1; x += 8) {
    const at = line + 14 + x * 4;
    v128.store(
      target + x * 2,
      filter(evenLanes(at), evenLanes(at + 2), evenLanes(at + 4), evenLanes(at + 6)),
    );
  }
}

/** Leaves out transparent pixels; a result is transparent where most of its weight is. */
export function halveAroundHoles(a: usize, b: usize, c: usize, d: usize, width: i32, target: usize): void {
  for (let x = 0; x < width >> 1; x++) {
    let sum = 0;
    let total = 0;
    for (let row = 0; row < 4; row++) {
      const start = row === 0 ? a : row === 1 ? b : row === 2 ? c : d;
      for (let column = 0; column < 4; column++) {
        const value = <i32>load<u16>(start + 2 * min(max(2 * x - 1 + column, 0), width - 1));
        const weight = value === 0 ? 0 : (row % 3 === 0 ? 1 : 3) * (column % 3 === 0 ? 1 : 3);
        sum += weight * value;
        total += weight;
      }
    }
    store<u16>(target + x * 2, total < 16 ? 0 : (sum + (total >> 1)) / total);
  }
}
