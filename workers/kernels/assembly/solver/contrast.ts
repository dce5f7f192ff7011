// Images here are floats in rows padded to a multiple of four.
import { mirror } from './simd';

const LINE_PADDING = 64;

function smooth(before: v128, centre: v128, after: v128): v128 {
  return f32x4.add(f32x4.add(before, after), f32x4.add(centre, centre));
}

/**
 * The filter [1 2 1] / 4 in both directions with its taps `gap` apart, at most 16; edges are mirrored. Passes with
 * gaps 1, 2, 4... add up to a wide bell at three taps each. `line` is scratch for a row and 160 bytes.
 */
export function blur(source: usize, target: usize, width: i32, height: i32, gap: i32, line: usize): void {
  const rowBytes = ((width + 3) & ~3) * 4;
  const sixteenth = f32x4.splat(1.0 / 16);
  const start = line + LINE_PADDING;
  const left = start - gap * 4;
  const right = start + gap * 4;
  for (let y = 0; y < height; y++) {
    const above = source + mirror(y - gap, height) * rowBytes;
    const row = source + y * rowBytes;
    const below = source + mirror(y + gap, height) * rowBytes;
    for (let x = 0; x < rowBytes; x += 16) {
      v128.store(start + x, smooth(v128.load(above + x), v128.load(row + x), v128.load(below + x)));
    }
    for (let k = 0; k < gap; k++) {
      const inside = min(k, width - 1);
      store<f32>(start - 4 - k * 4, load<f32>(start + inside * 4));
      store<f32>(start + (width + k) * 4, load<f32>(start + (width - 1 - inside) * 4));
    }
    const to = target + y * rowBytes;
    for (let x = 0; x < rowBytes; x += 16) {
      const sum = smooth(v128.load(left + x), v128.load(start + x), v128.load(right + x));
      v128.store(to + x, f32x4.mul(sum, sixteenth));
    }
  }
}

/** Blurs `source` with gaps 1, 2... `widest`, to and fro between two buffers, and returns the last one. */
function blurWide(
  source: usize,
  a: usize,
  b: usize,
  width: i32,
  height: i32,
  widest: i32,
  line: usize,
): usize {
  for (let gap = 1; gap <= widest; gap *= 2) {
    const target = source === a ? b : a;
    blur(source, target, width, height, gap, line);
    source = target;
  }
  return source;
}

/**
 * Replaces an image by its detail divided by the detail's local deviation, to whose square `floor` is added.
 * With `hasHoles`, pixels of 0 take no part and stay 0. `scratch` holds three images (six with holes) and a line.
 */
export function localContrast(
  image: usize,
  width: i32,
  height: i32,
  meanGap: i32,
  deviationGap: i32,
  floor: f32,
  hasHoles: bool,
  scratch: usize,
): void {
  const size = ((width + 3) & ~3) * 4 * height;
  const detail = scratch;
  const a = scratch + size;
  const b = a + size;
  const line = scratch + size * (hasHoles ? 6 : 3);
  const zero = f32x4.splat(0);
  blur(image, detail, width, height, 1, line);
  const mean = blurWide(detail, a, b, width, height, meanGap, line);
  if (hasHoles) {
    const near = b + size;
    for (let i = 0; i < size; i += 16) {
      v128.store(image + i, v128.and(f32x4.gt(v128.load(image + i), zero), f32x4.splat(1)));
    }
    blur(image, near, width, height, 1, line);
    const far = blurWide(near, near + size, near + 2 * size, width, height, meanGap, line);
    for (let i = 0; i < size; i += 16) {
      const fine = f32x4.div(v128.load(detail + i), v128.load(near + i));
      const coarse = f32x4.div(v128.load(mean + i), v128.load(far + i));
      const opaque = f32x4.gt(v128.load(image + i), zero);
      v128.store(detail + i, v128.and(fine, opaque));
      v128.store(mean + i, v128.and(coarse, opaque));
    }
  }
  for (let i = 0; i < size; i += 16) {
    const difference = f32x4.sub(v128.load(detail + i), v128.load(mean + i));
    v128.store(detail + i, difference);
    v128.store(a + i, f32x4.mul(difference, difference));
  }
  const variance = blurWide(a, a, b, width, height, deviationGap, line);
  const floors = f32x4.splat(floor);
  for (let i = 0; i < size; i += 16) {
    const deviation = f32x4.sqrt(f32x4.add(v128.load(variance + i), floors));
    v128.store(image + i, f32x4.div(v128.load(detail + i), deviation));
  }
}
