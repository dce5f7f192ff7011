// The cosine transform of any length, as a convolution of chirps (Bluestein, 1970).

interface Complex {
  real: Float64Array;
  imaginary: Float64Array;
}

function phases(length: number, angleAt: (index: number) => number): Complex {
  return {
    real: Float64Array.from({ length }, (_, index) => Math.cos(angleAt(index))),
    imaginary: Float64Array.from({ length }, (_, index) => Math.sin(angleAt(index))),
  };
}

/** In place. The spectrum is in bit-reversed order, which a product does not mind, and comes back times its length. */
function fourier({ real, imaginary }: Complex, turns: Complex, isInverse: boolean): void {
  const { length } = real;
  for (let stage = 1; stage < length; stage *= 2) {
    const half = isInverse ? stage : length / (2 * stage);
    const stride = length / (2 * half);
    for (let start = 0; start < length; start += 2 * half) {
      for (let a = start, b = a + half, turn = 0; a < start + half; a++, b++, turn += stride) {
        const cos = turns.real[turn]!;
        const sin = turns.imaginary[turn]!;
        const x = isInverse ? real[b]! * cos + imaginary[b]! * sin : real[b]!;
        const y = isInverse ? imaginary[b]! * cos - real[b]! * sin : imaginary[b]!;
        const dx = real[a]! - x;
        const dy = imaginary[a]! - y;
        real[a]! += x;
        imaginary[a]! += y;
        real[b] = isInverse ? dx : dx * cos - dy * sin;
        imaginary[b] = isInverse ? dy : dx * sin + dy * cos;
      }
    }
  }
}

/** Gives the function that takes a row to its cosines' amounts (DCT-II), or those back to the row, in place. */
export function cosineTransform(length: number, isInverse: boolean): (row: Float32Array) => void {
  const size = 2 ** Math.ceil(Math.log2(2 * length));
  const angle = Math.PI / (2 * length);
  const turns = phases(size / 2, (index) => (-2 * Math.PI * index) / size);
  const ofPlaces = phases(length, (n) => -angle * n * n);
  const ofWaves = phases(length, (k) => -angle * k * (k + 1));
  const [before, after] = isInverse ? [ofWaves, ofPlaces] : [ofPlaces, ofWaves];
  const chirp = phases(size, (index) => angle * Math.min(index, size - index) ** 2);
  fourier(chirp, turns, false);
  const work = { real: new Float64Array(size), imaginary: new Float64Array(size) };
  const { real, imaginary } = work;
  const gain = (isInverse ? 2 / length : 1) / size;
  return (row) => {
    if (isInverse) row[0]! /= 2;
    real.fill(0, length);
    imaginary.fill(0, length);
    for (let at = 0; at < length; at++) {
      real[at] = row[at]! * before.real[at]!;
      imaginary[at] = row[at]! * before.imaginary[at]!;
    }
    fourier(work, turns, false);
    for (let at = 0; at < size; at++) {
      const x = real[at]!;
      real[at] = x * chirp.real[at]! - imaginary[at]! * chirp.imaginary[at]!;
      imaginary[at] = x * chirp.imaginary[at]! + imaginary[at]! * chirp.real[at]!;
    }
    fourier(work, turns, true);
    for (let at = 0; at < length; at++)
      row[at] = gain * (real[at]! * after.real[at]! - imaginary[at]! * after.imaginary[at]!);
  };
}
