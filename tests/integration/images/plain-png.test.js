import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { crc32, deflateSync } from 'node:zlib';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { decodePlain } from '#out/workers/images/formats/plain-png.js';
import { temporaryFolder } from '../../support/folders.js';
import { paint, toSharp } from '../../support/images.js';
import { signedRandom } from '../../support/motions.js';

function chunk(type, data) {
  const bytes = Buffer.concat([Buffer.alloc(4), Buffer.from(type), data, Buffer.alloc(4)]);
  bytes.writeUInt32BE(data.length);
  bytes.writeUInt32BE(crc32(bytes.subarray(4, -4)), bytes.length - 4);
  return { type, bytes };
}

/** Any bytes are valid rows, once each starts with a filter's number. */
function randomRows({ width, height, channels }, filterOf) {
  const random = signedRandom(width + channels);
  const length = width * channels + 1;
  const byteAt = (_, i) => (i % length ? 128 + 128 * random() : filterOf(i / length));
  return chunk('IDAT', deflateSync(Uint8Array.from({ length: length * height }, byteAt)));
}

test.each([1, 2, 3, 4].flatMap((channels) => [1, 2, 13].map((width) => ({ width, height: 30, channels }))))(
  'every filter gives what sharp gives, at a width of $width with $channels channels',
  async (size) => {
    const path = join(temporaryFolder(), 'blank.png');
    await toSharp(paint(size.width, size.height, size.channels, Uint8Array, () => 9)).toFile(path);
    const rows = randomRows(size, (y) => (y + size.width) % 5);
    const file = Buffer.concat([
      readFileSync(path).subarray(0, 33),
      rows.bytes,
      chunk('IEND', Buffer.alloc(0)).bytes,
    ]);
    const rgba = await sharp(file).toColourspace('srgb').ensureAlpha().raw().toBuffer();
    const picks = [[0], [0, 3], [0, 1, 2], [0, 1, 2, 3]][size.channels - 1];
    expect([...decodePlain([rows], size).samples]).toEqual([...rgba].filter((_, i) => picks.includes(i % 4)));
  },
);

test('an unknown filter, too few or too many rows and a wrong checksum are left to sharp', () => {
  const size = { width: 5, height: 4, channels: 3 };
  const rows = randomRows(size, () => 1);
  expect(decodePlain([randomRows(size, () => 5)], size)).toBeUndefined();
  for (const height of [3, 5]) expect(decodePlain([rows], { ...size, height })).toBeUndefined();
  rows.bytes[rows.bytes.length - 1] ^= 1;
  expect(decodePlain([rows], size)).toBeUndefined();
});
