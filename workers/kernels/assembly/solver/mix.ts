import { sumLanes } from './simd';

// Interleaved pixels to one 16-bit plane: a weighted sum of the channels, with weights in 256ths.
// Where there is an alpha channel, 0 marks a transparent pixel and no other.

/** Returns whether any pixel is transparent. Reads and writes up to 16 bytes past the end. */
export function mixBytes(
  source: usize,
  target: usize,
  count: i32,
  channels: i32,
  red: i32,
  green: i32,
  blue: i32,
  offset: i32,
): bool {
  const step = channels >= 3 ? 1 : 0;
  // Swizzle indices that widen one channel of four pixels; 0x80 selects zero.
  const pixels = i32x4.mul(i32x4(0, 1, 2, 3), i32x4.splat(channels));
  const pickRed = v128.or(pixels, i32x4.splat(0x80808000));
  const pickBlue = i32x4.add(pickRed, i32x4.splat(2 * step));
  const pickAlpha = i32x4.add(pickRed, i32x4.splat(channels - 1));
  const pickRedGreen = i32x4.add(
    i32x4.mul(pixels, i32x4.splat(0x10001)),
    i32x4.splat(0x80008000 + (step << 16)),
  );
  const redGreenWeights = i32x4.splat((green << 16) | (red & 0xffff));
  const blueWeights = i32x4.splat(blue & 0xffff);
  const offsets = i32x4.splat(offset);
  const hasAlpha = channels % 2 === 0;
  let holes = i32x4.splat(0);
  for (let i = 0; i < count; i += 4) {
    const bytes = v128.load(source + i * channels);
    let sum = i32x4.add(offsets, i32x4.dot_i16x8_s(i8x16.swizzle(bytes, pickRedGreen), redGreenWeights));
    sum = i32x4.add(sum, i32x4.dot_i16x8_s(i8x16.swizzle(bytes, pickBlue), blueWeights));
    if (hasAlpha) {
      const transparent = i32x4.lt_s(i8x16.swizzle(bytes, pickAlpha), i32x4.splat(128));
      holes = v128.or(holes, v128.and(transparent, i32x4.lt_s(i32x4(0, 1, 2, 3), i32x4.splat(count - i))));
      sum = v128.andnot(i32x4.max_s(sum, i32x4.splat(1)), transparent);
    }
    v128.store64_lane(target + i * 2, i16x8.narrow_i32x4_u(sum, sum), 0);
  }
  return v128.any_true(holes);
}

function deepSample(source: usize, index: i32, isFloat: bool): f32 {
  return isFloat ? load<f32>(source + index * 4) : <f32>load<u16>(source + index * 2);
}

/**
 * The same for 16-bit and float samples, whose range `black`..`white` fills the plane's. Linear light is
 * stored as its square root, which keeps detail in shadows. A pixel that is not a number is transparent.
 */
export function mixDeep(
  source: usize,
  target: usize,
  count: i32,
  channels: i32,
  red: i32,
  green: i32,
  blue: i32,
  offset: i32,
  isFloat: bool,
  black: f32,
  white: f32,
  isLinear: bool,
): bool {
  const step = channels >= 3 ? 1 : 0;
  const weights = f32x4.mul(f32x4(<f32>red, <f32>green, <f32>blue, 0), f32x4.splat(255));
  const blacks = f32x4.splat(black);
  const gains = f32x4.splat(1 / (white - black));
  const halfOpaque: f32 = isFloat ? 0.5 : 128;
  let holes = false;
  for (let i = 0; i < count; i++) {
    const first = i * channels;
    const pixel = f32x4(
      deepSample(source, first, isFloat),
      deepSample(source, first + step, isFloat),
      deepSample(source, first + 2 * step, isFloat),
      0,
    );
    const transparent =
      v128.any_true(f32x4.ne(pixel, pixel)) ||
      (channels % 2 === 0 && deepSample(source, first + channels - 1, isFloat) < halfOpaque);
    let value = 0;
    if (transparent) holes = true;
    else {
      let unit = f32x4.pmin(
        f32x4.pmax(f32x4.mul(f32x4.sub(pixel, blacks), gains), f32x4.splat(0)),
        f32x4.splat(1),
      );
      if (isLinear) unit = f32x4.sqrt(unit);
      value = min(max(<i32>(sumLanes(f32x4.mul(unit, weights)) + 0.5) + offset, 1), 65535);
    }
    store<u16>(target + i * 2, value);
  }
  return holes;
}
