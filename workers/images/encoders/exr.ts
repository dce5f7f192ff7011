// OpenEXR, as scan lines with ZIP compression.
import type { FileHandle } from 'node:fs/promises';
import { deflateSync } from 'node:zlib';
import { bytesOf } from '../byte-source.js';
import { chromaticities } from '../colour/gamut.js';
import type { LightPicture } from './light-picture.js';

const MAGIC = 20000630;
const ZIP = 3;
const BLOCK_ROWS = 16;
const SAMPLE_TYPE = { 16: 1, 32: 2 };
const LARGEST_HALF = 65504;
const HALF_NAN = 0x7e00;
const SMALLEST_NORMAL_HALF = 2 ** -14;

const integers = (...values: number[]) => Buffer.from(Int32Array.from(values).buffer);
const floats = (...values: number[]) => Buffer.from(Float32Array.from(values).buffer);
const attribute = (name: string, type: string, value: Buffer) =>
  Buffer.concat([Buffer.from(`${name}\0${type}\0`), integers(value.length), value]);

/** Each channel's name and its place among a pixel's samples, in the alphabetical order that the format wants. */
function channelsOf(count: number): [string, number][] {
  const alpha: [string, number][] = count % 2 === 0 ? [['A', count - 1]] : [];
  const step = count < 3 ? 0 : 1;
  return [...alpha, ['B', 2 * step], ['G', step], ['R', 0]];
}

function headerOf({ width, height, channels, gamut }: LightPicture, bits: 16 | 32): Buffer {
  const list = channelsOf(channels).flatMap(([name]) => [
    Buffer.from(`${name}\0`),
    integers(SAMPLE_TYPE[bits], 0, 1, 1),
  ]);
  const window = integers(0, 0, width - 1, height - 1);
  return Buffer.concat([
    integers(MAGIC, 2),
    attribute('channels', 'chlist', Buffer.concat([...list, Buffer.alloc(1)])),
    attribute('chromaticities', 'chromaticities', floats(...chromaticities(gamut))),
    attribute('compression', 'compression', Buffer.from([ZIP])),
    attribute('dataWindow', 'box2i', window),
    attribute('displayWindow', 'box2i', window),
    attribute('lineOrder', 'lineOrder', Buffer.alloc(1)),
    attribute('pixelAspectRatio', 'float', floats(1)),
    attribute('screenWindowCenter', 'v2f', floats(0, 0)),
    attribute('screenWindowWidth', 'float', floats(1)),
    Buffer.alloc(1),
  ]);
}

/** Light is never negative, so no sign is kept. */
function toHalves(values: Float32Array): Uint16Array {
  const bits = new Uint32Array(values.buffer);
  const halves = new Uint16Array(values.length);
  for (let at = 0; at < values.length; at++) {
    const value = (values[at] = Math.min(Math.max(values[at]!, 0), LARGEST_HALF));
    halves[at] = Number.isNaN(value)
      ? HALF_NAN
      : value < SMALLEST_NORMAL_HALF
        ? Math.round(value * 2 ** 24)
        : (bits[at]! - (112 << 23) + 0x1000) >>> 13;
  }
  return halves;
}

/** Even bytes, then odd ones, each as its difference from the one before. A block that does not shrink is kept plain. */
function compress(plain: Buffer): Buffer {
  const differences = Buffer.alloc(plain.length);
  const half = plain.length / 2;
  for (let at = 0, before = 128; at < plain.length; at++) {
    const value = plain[at < half ? 2 * at : 2 * (at - half) + 1]!;
    differences[at] = value - before + 128;
    before = value;
  }
  const deflated = deflateSync(differences, { level: 1 });
  return deflated.length < plain.length ? deflated : plain;
}

export async function writeExr(file: FileHandle, picture: LightPicture, bits: 16 | 32): Promise<void> {
  const { width, height, channels, render } = picture;
  const header = headerOf(picture, bits);
  const offsets = new BigUint64Array(Math.ceil(height / BLOCK_ROWS));
  const places = channelsOf(channels).map(([, place]) => place);
  await file.writeFile(Buffer.concat([header, Buffer.from(offsets.buffer)]));
  let end = header.length + offsets.byteLength;
  for (let top = 0; top < height; top += BLOCK_ROWS) {
    const light = render(top, Math.min(BLOCK_ROWS, height - top));
    const lines = new Float32Array((light.length / channels) * places.length);
    for (let row = 0, to = 0; row < light.length; row += width * channels) {
      for (const place of places)
        for (let x = 0; x < width; x++) lines[to++] = light[row + x * channels + place]!;
    }
    const block = compress(bytesOf(bits === 16 ? toHalves(lines) : lines));
    offsets[top / BLOCK_ROWS] = BigInt(end);
    await file.writeFile(Buffer.concat([integers(top, block.length), block]));
    end += 8 + block.length;
  }
  await file.write(Buffer.from(offsets.buffer), 0, offsets.byteLength, header.length);
}
