import { describe, expect, test } from 'vitest';
import { expectClose, pad, randoms, range, stride, sum, unpad, workbench } from './heap.js';

const whole = (count, top, seed) => randoms(count, seed).map((value) => Math.floor(((value + 1) / 2) * top));
const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

describe.each([1, 2, 3, 4])('mixing %i channels', (channels) => {
  const count = 37;
  const weights = [-43, -85, 128];
  const plain = (samples, unit, isTransparent) =>
    range(count, (i) => {
      if (channels % 2 === 0 && isTransparent(samples[i * channels + channels - 1])) return 0;
      return 32768 + sum(3, (c) => weights[c] * 255 * unit(samples[i * channels + (channels >= 3 ? c : 0)]));
    });

  test('of bytes', () => {
    const { kernels, put, room, get } = workbench();
    const samples = whole(count * channels, 256);
    const target = room(count * 2);
    const hasHoles = kernels.mixBytes(put(samples, Uint8Array), target, count, channels, ...weights, 32768);
    expectClose(
      get(target, count, Uint16Array),
      plain(
        samples,
        (value) => value / 255,
        (alpha) => alpha < 128,
      ),
      1e-6,
    );
    expect(hasHoles).toBe(channels % 2 === 0 ? 1 : 0);
  });

  test('of linear floats', () => {
    const { kernels, put, room, get } = workbench();
    const samples = randoms(count * channels);
    const target = room(count * 2);
    kernels.mixDeep(put(samples), target, count, channels, ...weights, 32768, true, -0.5, 0.75, true);
    const unit = (value) => Math.sqrt(clamp((value + 0.5) / 1.25, 0, 1));
    expectClose(
      get(target, count, Uint16Array),
      plain(samples, unit, (alpha) => alpha < 0.5),
      1.6,
    );
  });
});

test('16-bit samples are stretched, and a float that is no number is transparent', () => {
  const { kernels, put, room, get } = workbench();
  const target = room(8);
  kernels.mixDeep(put([0, 1365, 4095], Uint16Array), target, 3, 1, 256, 0, 0, 0, false, 0, 4095, false);
  expect(get(target, 3, Uint16Array)).toEqual([1, 21760, 65280]);
  expect(kernels.mixDeep(put([NaN, 1]), target, 2, 1, 256, 0, 0, 0, true, 0, 1, false)).toBe(1);
  expect(get(target, 2, Uint16Array)).toEqual([0, 65280]);
});

test.each([16, 37, 70])('halving rows of %i, with and without holes', (width) => {
  const { kernels, put, room, get } = workbench();
  const taps = [1, 3, 3, 1];
  const plain = (rows) =>
    range(width >> 1, (x) => {
      const value = (k) => rows[k >> 2][clamp(2 * x - 1 + (k & 3), 0, width - 1)];
      const weight = (k) => (value(k) ? taps[k >> 2] * taps[k & 3] : 0);
      return sum(16, weight) < 16 ? 0 : sum(16, (k) => weight(k) * value(k)) / sum(16, weight);
    });
  const solid = range(4, (row) => whole(width, 65000, row).map((value) => value + 1));
  const holed = solid.map((row) => row.map((value, x) => (value % 3 === 0 || x < 5 ? 0 : value)));
  const target = room(width * 2);
  kernels.halve(...solid.map((row) => put(row, Uint16Array)), width, target, room(width * 2 + 64));
  expectClose(get(target, width >> 1, Uint16Array), plain(solid), 2.5);
  kernels.halveAroundHoles(...holed.map((row) => put(row, Uint16Array)), width, target);
  expectClose(get(target, width >> 1, Uint16Array), plain(holed), 0.5);
});

function plainBlur(image, width, gaps) {
  const height = image.length / width;
  const mirror = (i, size) => (i < 0 ? -1 - i : i >= size ? 2 * size - 1 - i : i);
  const taps = [0.25, 0.5, 0.25];
  const pass = (source, gap) =>
    source.map((_, i) =>
      sum(9, (k) => {
        const [column, row] = [k % 3, Math.floor(k / 3)];
        const y = mirror(Math.floor(i / width) + (row - 1) * gap, height);
        return taps[column] * taps[row] * source[y * width + mirror((i % width) + (column - 1) * gap, width)];
      }),
    );
  return gaps.reduce(pass, image);
}

test.each([false, true])('local contrast, with holes: %s', (hasHoles) => {
  const { kernels, put, room, get } = workbench();
  const [width, height] = [23, 19];
  const image = whole(width * height, 200).map((value, i) =>
    hasHoles && i % width > 15 && i > 99 ? 0 : value + 1,
  );
  const opaque = image.map((value) => Number(value > 0));
  const mean = (gaps) => {
    const weights = plainBlur(opaque, width, gaps);
    return plainBlur(image, width, gaps).map((value, i) => (opaque[i] ? value / weights[i] : 0));
  };
  const coarse = mean([1, 1, 2]);
  const detail = mean([1]).map((value, i) => value - coarse[i]);
  const variance = plainBlur(
    detail.map((value) => value ** 2),
    width,
    [1, 2, 4],
  );

  const pointer = put(pad(image, width));
  kernels.localContrast(pointer, width, height, 2, 4, 0.25, hasHoles, room(7 * stride(width) * height * 4));
  const expected = detail.map((value, i) => value / Math.sqrt(variance[i] + 0.25));
  expectClose(unpad(get(pointer, stride(width) * height), width), expected);
});

test.each([
  ['a shift', [1, 0, 3.3, 0, 1, 2.6]],
  ['a turn', [0.97, -0.17, 6.2, 0.17, 0.97, 1.4]],
  ['a tile half outside', [1.02, 0.01, -7.7, -0.01, 0.99, 15.1]],
  ['a tile far outside', [1, 0, -900, 0, 1, 2000]],
])('warping by %s', (_, [xx, xy, x0, yx, yy, y0]) => {
  const { kernels, put, get } = workbench();
  const [width, height, tileWidth, tileHeight] = [27, 25, 16, 12];
  const image = randoms(width * height);
  const weights = randoms(tileWidth * tileHeight, 2);
  const cubic = (t) => (t < 1 ? 1.5 * t ** 3 - 2.5 * t ** 2 + 1 : -0.5 * t ** 3 + 2.5 * t ** 2 - 4 * t + 2);
  const isSlight = Math.max(...[xx - 1, xy, yx, yy - 1].map(Math.abs)) <= 0.06;
  const expected = weights.map((weight, i) => {
    const [column, row] = [i % tileWidth, Math.floor(i / tileWidth)];
    const [u, v] = isSlight ? [(column & ~3) + 1.5, (row & ~3) + 1.5] : [column, row];
    const x = xx * u + xy * v + x0 + column - u;
    const y = yx * u + yy * v + y0 + row - v;
    const [left, top] = [Math.floor(x) - 1, Math.floor(y) - 1];
    if (left < 0 || top < 0 || left + 4 > width || top + 4 > height) return 0;
    const tap = (tx, ty) => image[ty * width + tx] * cubic(Math.abs(tx - x)) * cubic(Math.abs(ty - y));
    return weight * sum(16, (k) => tap(left + (k & 3), top + (k >> 2)));
  });
  const tile = put(weights.map(() => NaN));
  kernels.warp(
    put(pad(image, width)),
    width,
    height,
    tile,
    put(weights),
    tileWidth,
    tileHeight,
    xx,
    xy,
    x0,
    yx,
    yy,
    y0,
  );
  expectClose(get(tile, weights.length), expected, 2e-4);
});

test('the orientation field doubles the angle of the slope', () => {
  const { kernels, put, room, get } = workbench();
  const [width, size] = [16, 16 * 8];
  const image = randoms(size);
  const target = room(size * 8);
  kernels.orientationField(put(image), width, 8, 0.5, target);
  const part = (turn) =>
    range(size, (i) => {
      if (i < width || i >= size - width) return 0;
      const [x, y] = [image[i + 1] - image[i - 1], image[i + width] - image[i - width]];
      return (turn(2 * Math.atan2(y, x)) * (x * x + y * y)) / (x * x + y * y + 0.5);
    });
  expectClose(get(target, 2 * size), [...part(Math.cos), ...part(Math.sin)]);
});

test('correlating by FFT equals the plain sum, and the peak is found by its weight', () => {
  const { kernels, put, room, get } = workbench();
  const [width, height, size] = [32, 16, 512];
  const [moving, fixed] = [randoms(2 * size, 1), randoms(2 * size, 2)];
  const turns = put(range(1024, (i) => [Math.cos, Math.sin][i & 1]((-2 * Math.PI * (i >> 1)) / 1024)));
  const [a, b, surface] = range(3, () => room(size * 8));
  kernels.forwardFft(put(moving), width, height, turns, a);
  kernels.forwardFft(put(fixed), width, height, turns, b);
  kernels.correlate(a, b, width, height, turns, surface);
  const plain = range(size, (shift) =>
    sum(size, (i) => {
      const j = (((i >> 5) + (shift >> 5)) % height) * width + ((i + shift) % width);
      return size * (moving[j] * fixed[i] + moving[size + j] * fixed[size + i]);
    }),
  );
  expectClose(get(surface, size), plain, 0.05);

  const [background, weights, spread] = [randoms(size, 3), randoms(size, 4).map(Math.abs), room(4)];
  const excess = plain.map((value, i) => value - background[i]);
  const weighted = excess.map((value, i) => value * weights[i]);
  expect(kernels.findPeak(surface, put(background), put(weights), size, spread)).toBe(
    weighted.indexOf(Math.max(...weighted)),
  );
  expectClose(get(spread, 1), [Math.sqrt(sum(size, (i) => excess[i] ** 2) / size)], 0.05);
});
