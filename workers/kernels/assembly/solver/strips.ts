/**
 * Copies columns of a 16-bit plane into a strip of 1 or 2 bytes a sample. With `keepHoles`, only 0 becomes 0.
 * Writes up to 16 bytes past the end.
 */
export function packStrip(
  source: usize,
  sourceStride: i32,
  width: i32,
  rows: i32,
  target: usize,
  sampleBytes: i32,
  keepHoles: bool,
): void {
  const least = i16x8.splat(keepHoles ? 1 : 0);
  for (let y = 0; y < rows; y++) {
    const from = source + y * sourceStride * 2;
    const to = target + y * width * sampleBytes;
    if (sampleBytes === 2) {
      for (let x = 0; x < width * 2; x += 16) v128.store(to + x, v128.load(from + x));
      continue;
    }
    for (let x = 0; x < width; x += 8) {
      const wide = v128.load(from + x * 2);
      const rounded = i16x8.shr_u(i16x8.add_sat_u(wide, i16x8.splat(128)), 8);
      const narrow = i16x8.max_u(rounded, i16x8.min_u(wide, least));
      v128.store64_lane(to + x, i8x16.narrow_i16x8_u(narrow, narrow), 0);
    }
  }
}

/** Copies columns of a strip as floats from 0 to 255. Strides count samples. */
export function unpackStrip(
  source: usize,
  sourceStride: i32,
  sampleBytes: i32,
  width: i32,
  rows: i32,
  target: usize,
  targetStride: i32,
): void {
  const isWide = sampleBytes === 2;
  const scale: f32 = isWide ? 1.0 / 256 : 1;
  for (let y = 0; y < rows; y++) {
    const from = source + y * sourceStride * sampleBytes;
    const to = target + y * targetStride * 4;
    let x = 0;
    for (; x + 4 <= width; x += 4) {
      const whole = isWide
        ? v128.load16x4_u(from + x * 2)
        : i32x4.extend_low_i16x8_u(v128.load8x8_u(from + x));
      v128.store(to + x * 4, f32x4.mul(f32x4.convert_i32x4_s(whole), f32x4.splat(scale)));
    }
    for (; x < width; x++) {
      store<f32>(to + x * 4, scale * (isWide ? <f32>load<u16>(from + x * 2) : <f32>load<u8>(from + x)));
    }
  }
}
