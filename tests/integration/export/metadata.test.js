// A copy keeps what is still true, corrects what changed, and warns once of what it drops.
import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { ROOT } from '../../../scripts/setup/run.js';
import { temporaryFolder } from '../../support/folders.js';
import { exiftool, readTags, saveTiff, toSharp, waves } from '../../support/images.js';
import { lacks } from '../../support/tools.js';
import { exported } from './exporter.js';

const ULTRA_HDR = join(ROOT, '../shared/files/ultra-hdr.jpg');
const area = { left: 2, top: 3, right: 42, bottom: 33 };

async function image(name, ...tags) {
  const path = join(temporaryFolder(), name);
  await toSharp(waves(3, Uint8Array, { width: 96, height: 64 })).toFile(path);
  if (tags.length > 0) exiftool('-overwrite_original', ...tags, path);
  return path;
}

const xmpOf = (path) => exiftool('-b', '-xmp', path).toString();

describe.skipIf(lacks('exiftool', 'tiffcp'))('metadata', () => {
  test('IPTC passes between JPEG, TIFF of either byte order and PNG, and WebP says that it cannot', async () => {
    const inputs = await Promise.all(
      ['a.jpg', 'b.tif', 'c.png'].map((name) => image(name, '-IPTC:CopyrightNotice=Example Museum')),
    );
    execFileSync('tiffcp', ['-B', await image('d.tif'), `${inputs[1]}f`]);
    exiftool('-overwrite_original', '-IPTC:CopyrightNotice=Example Museum', `${inputs[1]}f`);
    inputs.push(`${inputs[1]}f`);
    for (const format of ['jpeg', 'tiff', 'png']) {
      const { written, warnings } = await exported(inputs, { format });
      expect(readTags(...written).map((tags) => tags.CopyrightNotice)).toEqual(
        Array(4).fill('Example Museum'),
      );
      expect(warnings).toEqual([]);
    }
    expect((await exported(inputs, { format: 'webp' })).warnings).toEqual([expect.stringContaining('IPTC')]);
  });

  test.skipIf(lacks('heif-enc'))('a HEIC’s XMP is kept, with the new size', async () => {
    const heic = `${await image('a.jpg')}.heic`;
    execFileSync('heif-enc', ['-o', heic, heic.slice(0, -5)], { stdio: 'pipe' });
    exiftool('-overwrite_original', '-XMP:Title=Coin', '-XMP-exif:ExifImageWidth=96', heic);
    const { written, warnings } = await exported([heic], {}, { area });
    expect(readTags(...written)[0]).toMatchObject({ Title: 'Coin', ExifImageWidth: 40 });
    expect(warnings).toEqual([]);
  });

  test('XMP promises no gain map or video that the copy lacks', async () => {
    const path = await image('a.jpg');
    const xmp = `<x:xmpmeta xmlns:x="adobe:ns:meta/"><rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">
      <rdf:Description xmlns:hdrgm="http://ns.adobe.com/hdr-gain-map/1.0/" xmlns:xmp="http://ns.adobe.com/xap/1.0/"
        xmlns:GCamera="http://ns.google.com/photos/1.0/camera/" xmlns:Item="http://ns.google.com/photos/1.0/container/item/"
        xmlns:Container="http://ns.google.com/photos/1.0/container/" GCamera:MotionPhoto="1" xmp:Rating="4">
      <hdrgm:Version>1.0</hdrgm:Version><Container:Directory><rdf:Seq><rdf:li rdf:parseType="Resource">
      <Container:Item Item:Semantic="GainMap"/></rdf:li></rdf:Seq></Container:Directory>
      </rdf:Description></rdf:RDF></x:xmpmeta>`;
    writeFileSync(`${path}.xmp`, xmp);
    exiftool('-overwrite_original', `-xmp<=${path}.xmp`, path);
    const { written, warnings } = await exported([path, path]);
    expect(xmpOf(written[0])).not.toMatch(/GainMap|hdrgm:Version|MotionPhoto/);
    expect(readTags(written[0])[0].Rating).toBe(4);
    expect(warnings).toEqual([expect.stringContaining('gain map'), expect.stringContaining('video')]);
  });

  test.skipIf(!existsSync(ULTRA_HDR))(
    'a phone’s Ultra HDR picture loses its gain map, with a warning',
    async () => {
      const { written, warnings } = await exported([ULTRA_HDR], {}, { area });
      const [before, after] = readTags(ULTRA_HDR, written[0]);
      expect(readFileSync(written[0], 'latin1')).not.toMatch(/GainMap|hdrgm:Version/);
      expect(after.HdrPlusMakernote).toBe(before.HdrPlusMakernote);
      expect(warnings).toEqual([expect.stringContaining('gain map')]);
    },
  );

  test('a TIFF keeps the tags that cannot be offsets, and its position until it is cropped', async () => {
    const tags = {
      269: 'Slide 7',
      286: Int32Array.of(3, 2),
      34682: '[Beam]\r\nHV=5000',
      34412: Uint8Array.of(1, 2, 3, 4, 5),
    };
    const path = saveTiff(join(temporaryFolder(), 'a.tif'), { ...waves(), tags });
    const [whole, cropped] = [await exported([path]), await exported([path], {}, { area })];
    const [kept, moved] = readTags(...whole.written, ...cropped.written);
    expect(kept).toMatchObject({ DocumentName: 'Slide 7', XPosition: 1.5 });
    expect(moved).not.toHaveProperty('XPosition');
    expect(readFileSync(cropped.written[0], 'latin1')).toContain('HV=5000');
    expect(cropped.warnings).toEqual([
      expect.stringContaining('position'),
      expect.stringContaining('tag 34412'),
    ]);
  });

  test('what a format cannot hold is named', async () => {
    const png = await image('a.png', '-PNG:Comment=Notes', `-XMP:Description=${'long '.repeat(14_000)}`);
    expect((await exported([png], { format: 'jpeg' })).warnings).toEqual([
      expect.stringContaining("PNG's texts"),
      expect.stringContaining('too long for JPEG'),
    ]);
    expect((await exported([png])).warnings).toEqual([]);
  });
});
