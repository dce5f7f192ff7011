// A pixel's channels, up to four, are the 16-bit lanes of a vector.

function pixelAt(at: usize): v128 {
  return i16x8.extend_low_i8x16_u(v128.load32_zero(at));
}

/** Whichever of the three is nearest to left + above − corner. */
function paeth(left: v128, above: v128, corner: v128): v128 {
  const rise = i16x8.sub(above, corner);
  const run = i16x8.sub(left, corner);
  const toLeft = i16x8.abs(rise);
  const toAbove = i16x8.abs(run);
  const toCorner = i16x8.abs(i16x8.add(rise, run));
  const other = v128.bitselect(above, corner, i16x8.le_s(toAbove, toCorner));
  return v128.bitselect(left, other, i16x8.le_s(toLeft, i16x8.min_s(toAbove, toCorner)));
}

/**
 * Undoes the row filters of an 8-bit PNG. A row of zeros must lie before `target`, and 4 bytes after its end may be
 * written. Returns false if a row names an unknown filter.
 */
export function unfilter(source: usize, target: usize, width: i32, height: i32, channels: i32): bool {
  const rowBytes = width * channels;
  const zero = i16x8.splat(0);
  const lowByte = i16x8.splat(255);
  for (let y = 0; y < height; y++) {
    const filter = load<u8>(source++);
    if (filter > 4) return false;
    let left = zero;
    let corner = zero;
    for (const end = target + rowBytes; target < end; source += channels, target += channels) {
      const above = pixelAt(target - rowBytes);
      let guess = zero;
      if (filter === 1) guess = left;
      else if (filter === 2) guess = above;
      else if (filter === 3) guess = i16x8.shr_u(i16x8.add(left, above), 1);
      else if (filter === 4) guess = paeth(left, above, corner);
      left = v128.and(i16x8.add(pixelAt(source), guess), lowByte);
      corner = above;
      v128.store32_lane(target, i8x16.narrow_i16x8_u(left, left), 0);
    }
  }
  return true;
}
