import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { decodeFrame } from '../../support/decode.js';
import { readHeader } from '#out/workers/pixels/open-frame.js';
import { temporaryFolder } from '../../support/folders.js';
import { saveTiff, toSharp, waves } from '../../support/images.js';

const raster = waves(3, Uint8Array, { width: 160, height: 120 });
const FORMS = {
  JPEG: () => toSharp(raster).withMetadata().jpeg().toBuffer(),
  'progressive JPEG': () => toSharp(raster).jpeg({ progressive: true }).toBuffer(),
  PNG: () => toSharp(raster).png().toBuffer(),
  WebP: () => toSharp(raster).webp().toBuffer(),
  'deflated TIFF': () => toSharp(raster).tiff({ compression: 'deflate' }).toBuffer(),
  'plain TIFF': () => readFileSync(saveTiff(join(temporaryFolder(), 'plain'), raster)),
};

function saved(bytes, path = join(temporaryFolder(), 'spoiled.img')) {
  writeFileSync(path, bytes);
  return path;
}

const refusal = (cause) => ({
  name: 'InputError',
  message: expect.stringMatching(new RegExp(`^Cannot read .*spoiled\\.img: .*${cause}`)),
});

describe.each(Object.keys(FORMS))('%s', (form) => {
  test('cut short anywhere is refused by name', async () => {
    const bytes = await FORMS[form]();
    for (const share of [0.02, 0.1, 0.5, 0.9, 0.99]) {
      const path = saved(bytes.subarray(0, bytes.length * share));
      await expect(decodeFrame({ path })).rejects.toMatchObject(refusal('cut short'));
    }
  });

  test('with any bytes changed either decodes whole or is refused by name', async () => {
    const bytes = await FORMS[form]();
    const path = saved(bytes);
    // The headers are at one end or the other.
    const changes = fc.array(fc.tuple(fc.integer({ min: -200, max: 200 }), fc.nat(255)), { minLength: 1 });
    const property = fc.asyncProperty(changes, async (list) => {
      const changed = Buffer.from(bytes);
      for (const [at, value] of list) changed[(at + bytes.length) % bytes.length] = value;
      const { raster: read, error } = await decodeFrame({ path: saved(changed, path) }).catch((error) => ({
        error,
      }));
      if (error) expect(error).toMatchObject(refusal(''));
      else expect(read.samples).toHaveLength(read.width * read.height * read.channels);
    });
    await fc.assert(property, { seed: 1, numRuns: 60 });
  });
});

test.each(['JPEG', 'PNG', 'deflated TIFF'])(
  '%s with a stretch of its pixels lost is refused',
  async (form) => {
    const bytes = await FORMS[form]();
    const path = saved(bytes.fill(0, bytes.length >> 1, (bytes.length * 3) >> 2));
    await expect(decodeFrame({ path })).rejects.toMatchObject(refusal('damaged'));
    await expect(decodeFrame({ path }, { luma: 'alone' })).rejects.toMatchObject(refusal('damaged'));
  },
);

test('a JPEG that was cut short and then closed is refused', async () => {
  const bytes = await FORMS.JPEG();
  const path = saved(Buffer.concat([bytes.subarray(0, -100), bytes.subarray(-2)]));
  await expect(decodeFrame({ path })).rejects.toMatchObject(refusal('cut short'));
});

test('what is no image is refused with the cause', async () => {
  const gif = await toSharp(raster).gif().toBuffer();
  const avif = await toSharp(waves()).avif({ effort: 0 }).toBuffer();
  for (const [bytes, cause] of [
    ['', 'empty'],
    ['some text', 'not a JPEG'],
    [gif, 'GIF.*convert it to TIFF'],
    [avif, 'AVIF'],
  ]) {
    await expect(readHeader({ path: saved(bytes) })).rejects.toMatchObject(refusal(cause));
  }
  await expect(readHeader({ path: join(temporaryFolder(), 'spoiled.img') })).rejects.toMatchObject(
    refusal('no such file'),
  );
  await expect(readHeader({ path: temporaryFolder() })).rejects.toThrow(/not a file|folder/);
});

test('a size over the limits is refused from the header', async () => {
  const png = await FORMS.PNG();
  png.writeUInt32BE(60000, 16);
  png.writeUInt32BE(50000, 20);
  const jpeg = await FORMS['progressive JPEG']();
  jpeg.writeUInt32BE(50000 * 65536 + 60000, jpeg.indexOf('ffc2', 0, 'hex') + 5);
  const tiff = readFileSync(saveTiff(saved(''), { ...raster, width: 60000, height: 50000 }));
  for (const bytes of [png, png.subarray(0, 33), jpeg, tiff]) {
    await expect(readHeader({ path: saved(bytes) })).rejects.toMatchObject(
      refusal('60000x50000.*500 megapixels'),
    );
  }
});
