import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import { expect, test } from 'vitest';
import { IMAGE_EXTENSIONS } from '#out/stack/files.js';
import { bufferSource } from '#out/workers/images/byte-source.js';
import { formatNamed } from '#out/workers/images/formats/list.js';
import { sniffFormat } from '#out/workers/images/sniff-format.js';
import { temporaryFolder } from '../../support/folders.js';
import { exiftool, saveDng, toSharp, waves } from '../../support/images.js';
import { lacks } from '../../support/tools.js';

test('the open dialog is offered every extension, once', () => {
  expect(IMAGE_EXTENSIONS).toEqual(expect.arrayContaining(['jpg', 'hif', 'heif', 'nrw']));
  expect(new Set(IMAGE_EXTENSIONS).size).toBe(IMAGE_EXTENSIONS.length);
});

test.skipIf(lacks('exiftool')).each(['jpeg', 'png', 'webp', 'tiff', 'raw'])(
  '%s is known by its content, and gives its XMP',
  async (name) => {
    const path = join(temporaryFolder(), `a.${formatNamed(name).isUndeveloped ? 'dng' : name}`);
    if (name === 'raw') saveDng(path, 48, 36, () => 0.5);
    else await toSharp(waves()).toFile(path);
    const format = sniffFormat(bufferSource(readFileSync(path)));
    expect(format).toBe(formatNamed(name));
    expect(format.xmp(bufferSource(readFileSync(path)))).toBeUndefined();
    exiftool('-m', '-XMP:Title=Coin', path);
    expect(format.xmp(bufferSource(readFileSync(path)))).toEqual(exiftool('-b', '-XMP', path));
  },
);

test("a PNG's XMP is found behind its pixels", async () => {
  const plain = await toSharp(waves()).png().toBuffer();
  const chunk = Buffer.from('....iTXtXML:com.adobe.xmp\0\0\0\0\0<packet/>....');
  chunk.writeUInt32BE(chunk.length - 12);
  chunk.writeUInt32BE(crc32(chunk.subarray(4, -4)), chunk.length - 4);
  const bytes = Buffer.concat([plain.subarray(0, -12), chunk, plain.subarray(-12)]);
  expect(String(formatNamed('png').xmp(bufferSource(bytes)))).toBe('<packet/>');
});

test("a JPEG's thumbnail is gray and as wide as asked", async () => {
  const file = bufferSource(await toSharp(waves()).jpeg().toBuffer());
  const thumbnail = await formatNamed('jpeg').decodeThumbnail(file, 16);
  expect(thumbnail).toMatchObject({ width: 16, height: 12, channels: 1 });
  expect(thumbnail.samples).toHaveLength(16 * 12);
});
