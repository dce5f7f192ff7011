// Between a file's interleaved samples and planes. Four vectors, each beginning at a pixel, are turned over whatever
// the number of channels; `planes` lists the addresses of as many planes as there are.

/** Adding this to a float leaves the nearest integer in its low bits. */
const ROUNDER: f32 = 12582912;

/** Lane `lane` of each of the four. */
function column(a: v128, b: v128, c: v128, d: v128, lane: i32): v128 {
  const front = lane < 2 ? f32x4.shuffle(a, b, 0, 4, 1, 5) : f32x4.shuffle(a, b, 2, 6, 3, 7);
  const back = lane < 2 ? f32x4.shuffle(c, d, 0, 4, 1, 5) : f32x4.shuffle(c, d, 2, 6, 3, 7);
  return lane & 1 ? f32x4.shuffle(front, back, 2, 3, 6, 7) : f32x4.shuffle(front, back, 0, 1, 4, 5);
}

export function separate(source: usize, channels: i32, count: i32, planes: usize, gain: f32): void {
  const step = 4 * channels;
  const gains = f32x4.splat(gain);
  for (let at = 0; at < 4 * count; at += 16, source += 4 * step) {
    const a = f32x4.mul(v128.load(source), gains);
    const b = f32x4.mul(v128.load(source + step), gains);
    const c = f32x4.mul(v128.load(source + 2 * step), gains);
    const d = f32x4.mul(v128.load(source + 3 * step), gains);
    v128.store(load<usize>(planes) + at, inline.always(column(a, b, c, d, 0)));
    if (channels > 1) v128.store(load<usize>(planes, 4) + at, inline.always(column(a, b, c, d, 1)));
    if (channels > 2) v128.store(load<usize>(planes, 8) + at, inline.always(column(a, b, c, d, 2)));
    if (channels > 3) v128.store(load<usize>(planes, 12) + at, inline.always(column(a, b, c, d, 3)));
  }
}

export function interleave(planes: usize, channels: i32, count: i32, target: usize): void {
  const step = 4 * channels;
  for (let at = 0; at < 4 * count; at += 16, target += 4 * step) {
    const a = v128.load(load<usize>(planes) + at);
    const b = channels > 1 ? v128.load(load<usize>(planes, 4) + at) : a;
    const c = channels > 2 ? v128.load(load<usize>(planes, 8) + at) : a;
    const d = channels > 3 ? v128.load(load<usize>(planes, 12) + at) : a;
    v128.store(target, inline.always(column(a, b, c, d, 0)));
    v128.store(target + step, inline.always(column(a, b, c, d, 1)));
    v128.store(target + 2 * step, inline.always(column(a, b, c, d, 2)));
    v128.store(target + 3 * step, inline.always(column(a, b, c, d, 3)));
  }
}

/** Rounds floats from 0 to 1 to samples of 1 or 2 bytes, where they lie. */
export function narrow(samples: usize, count: i32, sampleBytes: i32): void {
  const white = f32x4.splat(sampleBytes === 1 ? 255 : 65535);
  const rounder = f32x4.splat(ROUNDER);
  for (let index = 0; index < count; index += 4) {
    const scaled = f32x4.mul(v128.load(samples + 4 * index), white);
    const whole = i32x4.sub(
      f32x4.add(f32x4.pmin(white, f32x4.pmax(f32x4.splat(0), scaled)), rounder),
      rounder,
    );
    const words = i16x8.narrow_i32x4_u(whole, whole);
    if (sampleBytes === 2) v128.store64_lane(samples + 2 * index, words, 0);
    else v128.store32_lane(samples + index, i8x16.narrow_i16x8_u(words, words), 0);
  }
}
