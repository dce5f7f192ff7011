// A speck is a pixel beyond the range of its eight neighbours by more than twice that range, plus a floor. No lens
// draws so sharp a point, so it is a hot or dead pixel. It is replaced by the middle of that range.

/** Mends a 16-bit row in place, but for its first and last few pixels. */
export function mendRow(above: usize, row: usize, below: usize, width: i32, floor: i32): void {
  const floors = i16x8.splat(<i16>floor);
  for (let x = 2; x + 18 <= width * 2; x += 16) {
    const value = v128.load(row + x);
    let a = v128.load(row + x - 2);
    let b = v128.load(row + x + 2);
    let c = v128.load(above + x);
    let d = v128.load(below + x);
    let high = i16x8.max_u(i16x8.max_u(a, b), i16x8.max_u(c, d));
    let low = i16x8.min_u(i16x8.min_u(a, b), i16x8.min_u(c, d));
    // Four neighbours clear nearly every pixel.
    if (!v128.any_true(inline.always(excess(value, low, high, floors)))) continue;
    a = v128.load(above + x - 2);
    b = v128.load(above + x + 2);
    c = v128.load(below + x - 2);
    d = v128.load(below + x + 2);
    high = i16x8.max_u(high, i16x8.max_u(i16x8.max_u(a, b), i16x8.max_u(c, d)));
    low = i16x8.min_u(low, i16x8.min_u(i16x8.min_u(a, b), i16x8.min_u(c, d)));
    const isSound = i16x8.eq(inline.always(excess(value, low, high, floors)), i16x8.splat(0));
    v128.store(row + x, v128.bitselect(value, i16x8.avgr_u(low, high), isSound));
  }
}

function excess(value: v128, low: v128, high: v128, floors: v128): v128 {
  const range = i16x8.sub(high, low);
  const beyond = v128.or(i16x8.sub_sat_u(value, high), i16x8.sub_sat_u(low, value));
  return i16x8.sub_sat_u(beyond, i16x8.add_sat_u(i16x8.add_sat_u(range, range), floors));
}

/** Mends an image of floats, in rows padded to a multiple of four, but for its outermost pixels. */
export function mendImage(image: usize, width: i32, height: i32, floor: f32): void {
  const rowBytes = ((width + 3) & ~3) * 4;
  const floors = f32x4.splat(floor);
  for (let y = 1; y < height - 1; y++) {
    for (let at = image + y * rowBytes + 4, end = at + (width - 5) * 4; at < end; at += 16) {
      let high = v128.load(at - 4);
      let low = high;
      high = f32x4.pmax(high, v128.load(at + 4));
      low = f32x4.pmin(low, v128.load(at + 4));
      for (let column = at - 4; column <= at + 4; column += 4) {
        const above = v128.load(column - rowBytes);
        const below = v128.load(column + rowBytes);
        high = f32x4.pmax(high, f32x4.pmax(above, below));
        low = f32x4.pmin(low, f32x4.pmin(above, below));
      }
      const value = v128.load(at);
      const range = f32x4.sub(high, low);
      const beyond = f32x4.pmax(f32x4.sub(value, high), f32x4.sub(low, value));
      const isSpeck = f32x4.gt(beyond, f32x4.add(f32x4.add(range, range), floors));
      if (!v128.any_true(isSpeck)) continue;
      v128.store(at, v128.bitselect(f32x4.mul(f32x4.add(low, high), f32x4.splat(0.5)), value, isSpeck));
    }
  }
}
