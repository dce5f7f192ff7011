// Small gray scenes that are functions of position, so that a moved frame involves no resampling.
import { invert, mapPoint } from '#out/workers/align/geometry/transform.js';
import { signedRandom } from './motions.js';

const LATTICE = 128;

/** Smooth random texture of about -1 to 1, with features of each of the given sizes. */
export function texture(seed, sizes = [3, 7, 17]) {
  const values = Float32Array.from({ length: LATTICE ** 2 }, signedRandom(seed));
  const at = (x, y) => values[(y & (LATTICE - 1)) * LATTICE + (x & (LATTICE - 1))];
  const ease = (t) => t * t * (3 - 2 * t);
  const mix = (a, b, t) => a + (b - a) * t;
  return (x, y) => {
    let sum = 0;
    for (const size of sizes) {
      // Each layer is turned, so that no direction stands out.
      const u = (0.8 * x + 0.6 * y) / size + size;
      const v = (0.8 * y - 0.6 * x) / size + 3 * size;
      const [i, j] = [Math.floor(u), Math.floor(v)];
      const across = ease(u - i);
      sum += mix(
        mix(at(i, j), at(i + 1, j), across),
        mix(at(i, j + 1), at(i + 1, j + 1), across),
        ease(v - j),
      );
    }
    return sum / Math.sqrt(sizes.length);
  };
}

/** A painted relief under a lamp that jumps round it from frame to frame. */
export function relief(seed = 1, { paintDepth = 25, lampStep = 2.4 } = {}) {
  const height = texture(seed, [3, 6, 12, 24]);
  const paint = texture(seed + 100);
  return (x, y, frame) => {
    const [dx, dy] = [Math.cos(lampStep * frame), Math.sin(lampStep * frame)];
    const slope = height(x + dx / 2, y + dy / 2) - height(x - dx / 2, y - dy / 2);
    return (120 + paintDepth * paint(x, y)) * Math.max(1 + slope, 0.05);
  };
}

/** A scene that turns into another every few frames, so that only neighbours resemble each other. */
export function changing(seed = 1) {
  const layers = [];
  const layer = (index) => (layers[index] ??= texture(seed + index));
  return (x, y, frame) => {
    const index = Math.floor(frame / 3);
    const phase = ((frame % 3) * Math.PI) / 6;
    return 128 + 50 * (Math.cos(phase) * layer(index)(x, y) + Math.sin(phase) * layer(index + 1)(x, y));
  };
}

/** Stars or cells of about the given radius, one to each square of a grid, on a dark ground. */
export function spots(seed, radius, spacing = 40) {
  const places = Float32Array.from({ length: 3 * 32 * 32 }, signedRandom(seed));
  return (x, y) => {
    const [column, row] = [Math.floor(x / spacing), Math.floor(y / spacing)];
    const at = 3 * ((row & 31) * 32 + (column & 31));
    const off = (position, cell, place) =>
      position - (cell + 0.5) * spacing - place * (spacing / 2 - 3 * radius);
    const distance = Math.hypot(off(x, column, places[at]), off(y, row, places[at + 1]));
    return 20 + (90 + 40 * places[at + 2]) * Math.exp(-((distance / radius) ** 2) / 2);
  };
}

/** One 8-bit frame per motion, with a little noise. */
export function shoot(scene, { width, height }, motions) {
  return motions.map((motion, frame) => {
    const toScene = invert(motion);
    const noise = signedRandom(1000 + frame);
    const values = new Uint8ClampedArray(width * height);
    for (let i = 0; i < values.length; i++) {
      const { x, y } = mapPoint(toScene, i % width, Math.floor(i / width));
      values[i] = scene(x, y, frame) + 1.5 * noise();
    }
    return { width, height, channels: 1, samples: new Uint8Array(values.buffer) };
  });
}
