import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, extname, join, relative, sep } from 'node:path';
import { describe, expect, test } from 'vitest';
import { fitMetadata } from '#out/workers/images/encoders/fit-metadata.js';
import { SEGMENT_ROOM } from '#out/workers/images/encoders/jpeg.js';
import { findFrames } from '#out/workers/images/find-frames.js';
import { markIn, readMark, withMark } from '#out/workers/images/mark.js';
import { writePicture } from '#out/workers/images/write-picture.js';
import { temporaryFolder } from '../../support/folders.js';
import { exiftool, readTags, saveDng, saveTiff, waves } from '../../support/images.js';
import { lacks } from '../../support/tools.js';

const XMP_TAG = 700;
const AWKWARD_NAME = `Café 写真😀 <a> & "b" 'c' $& stillstack:Kind='merged'.NEF`;

const packet = (title, padding = 0) =>
  Buffer.from(
    `<?xpacket begin="\ufeff" id="W5M0MpCehiHzreSzNTczkc9d"?><x:xmpmeta xmlns:x="adobe:ns:meta/">` +
      `<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">` +
      `<rdf:Description rdf:about="uuid:1" xmlns:xmp="http://ns.adobe.com/xap/1.0/" xmp:Label="${title}"/>` +
      `</rdf:RDF></x:xmpmeta>${' '.repeat(padding)}<?xpacket end="w"?>`,
  );

async function save(path, xmp) {
  const raster = waves();
  const tags = xmp && { [XMP_TAG]: new Uint8Array(xmp) };
  const format = extname(path).slice(1).replace('jpg', 'jpeg');
  const picture = {
    ...raster,
    depth: 'uint8',
    metadata: { xmp },
    render: ({ samples }) => samples.set(raster.samples),
  };
  if (format === 'dng') saveDng(path, 48, 36, () => 0.5, { tags });
  else if (format === 'tif') saveTiff(path, { ...raster, tags });
  else await writePicture(path, picture, { format, quality: 90, check() {} });
  return path;
}

function fit(xmp, mark) {
  const lost = [];
  const target = { format: 'jpeg', width: 48, height: 36, isInPlace: true, keepsProfile: true, mark };
  return { xmp: fitMetadata({ xmp }, { ...target, lose: (what) => lost.push(what) }).xmp, lost };
}

describe.skipIf(lacks('exiftool'))('exiftool', () => {
  test.each(['jpg', 'png', 'webp'])('reads a mark in %s, and keeps it when it edits', async (extension) => {
    const mark = { copyOf: AWKWARD_NAME };
    const folder = temporaryFolder();
    const bare = await save(join(folder, `bare.${extension}`), withMark(undefined, 'merged'));
    const path = await save(join(folder, `a.${extension}`), withMark(packet('Été'), mark));
    expect(readTags(bare, path)).toMatchObject([
      { Validate: '0 0 0', Kind: 'merged', MarkVersion: 1 },
      { Validate: '0 0 0', Kind: 'copy', CopyOf: AWKWARD_NAME, Label: 'Été' },
    ]);
    expect(await readMark(path)).toEqual(mark);

    exiftool('-XMP:Rating=3', path);
    const edited = exiftool('-b', '-XMP', path);
    expect(String(edited)).toContain('<stillstack:Kind>');
    expect(await readMark(path)).toEqual(mark);

    const [tags] = readTags(await save(path, withMark(edited, 'merged')));
    expect(tags).toMatchObject({ Validate: '0 0 0', Kind: 'merged', Label: 'Été', Rating: 3 });
    expect(tags).not.toHaveProperty('CopyOf');
  });
});

test('a mark is known by its namespace, whatever the prefix', () => {
  const marked = String(withMark(undefined, 'merged'));
  expect(markIn(Buffer.from(marked.replace(/(?<!urn:)stillstack/g, 'ns1')))).toBe('merged');
  expect(markIn(Buffer.from(marked.replace('urn:stillstack', 'urn:other')))).toBeUndefined();
});

test("an original's mark is replaced or removed, and the rest of its XMP stays", () => {
  const inherited = withMark(packet('Coin'), { copyOf: 'GainMap.jpg' });
  expect(fit(inherited, 'merged')).toEqual({ xmp: withMark(packet('Coin'), 'merged'), lost: [] });
  expect(fit(inherited)).toEqual({ xmp: packet('Coin'), lost: [] });
  expect(fit(undefined).xmp).toBeUndefined();
});

test('a mark survives XMP that is too long for JPEG, or damaged', () => {
  const alone = withMark(undefined, 'merged');
  const room = SEGMENT_ROOM.xmp - packet('').length;
  expect(fit(packet('x'.repeat(room)), 'merged')).toEqual({
    xmp: alone,
    lost: ['XMP that is too long for JPEG'],
  });
  expect(fit(packet('', room), 'merged')).toEqual({ xmp: withMark(packet(''), 'merged'), lost: [] });
  expect(fit(packet('').subarray(0, 150), 'merged')).toEqual({
    xmp: alone,
    lost: ['XMP that cannot be read'],
  });
});

describe('among the frames', () => {
  /** A folder of images by name and mark. */
  async function folderWith(marks) {
    const folder = temporaryFolder();
    for (const [name, mark] of Object.entries(marks)) {
      mkdirSync(dirname(join(folder, name)), { recursive: true });
      await save(join(folder, name), mark ? withMark(undefined, mark) : undefined);
    }
    const find = async (...inputs) => {
      const { frames, ...rest } = await findFrames(inputs.map((input) => join(folder, input)));
      return { names: frames.map(({ path }) => relative(folder, path).replaceAll(sep, '/')), ...rest };
    };
    return { folder, find };
  }

  test.each(['jpg', 'png', 'webp', 'tif', 'dng'])(
    'a merged %s is left out unless it is named',
    async (extension) => {
      const result = `result.${extension}`;
      const { folder, find } = await folderWith({ 'a.jpg': null, 'b.jpg': null, [result]: 'merged' });
      const without = {
        names: ['a.jpg', 'b.jpg'],
        notes: [`Left out ${result}, a picture that Stillstack merged earlier.`],
      };
      expect(await find('.')).toEqual(without);
      expect(await find('*')).toEqual(without);
      const named = { names: ['a.jpg', result], notes: [], warnings: [expect.stringContaining(result)] };
      expect(await find('a.jpg', result)).toEqual(named);
      writeFileSync(join(folder, 'dome.lp'), `2\na.jpg 0 0 1\n${result} 0 1 0`);
      expect(await find('dome.lp')).toMatchObject(named);
    },
  );

  test('merged pictures alone are a stack, and so are copies alone', async () => {
    const { find } = await folderWith({
      'a.jpg': 'merged',
      'b.jpg': 'merged',
      'out/a.jpg': { copyOf: 'a.jpg' },
      'out/b.jpg': { copyOf: 'b.jpg' },
    });
    expect(await find('.')).toEqual({ names: ['a.jpg', 'b.jpg'], notes: [] });
    expect(await find('a.jpg', 'b.jpg')).toEqual({ names: ['a.jpg', 'b.jpg'], notes: [] });
    expect(await find('out')).toEqual({ names: ['out/a.jpg', 'out/b.jpg'], notes: [] });
    expect((await find('**/*.jpg')).names).toEqual(['a.jpg', 'b.jpg']);
  });

  test('a copy gives way to its original, and never displaces a RAW file', async () => {
    const { find } = await folderWith({
      'a.dng': null,
      'a.tif': { copyOf: 'A.DNG' },
      'b.jpg': null,
      'b.png': { copyOf: 'b.jpg' },
      'c.png': { copyOf: 'c.jpg' },
    });
    expect(await find('.')).toEqual({
      names: ['a.dng', 'b.jpg', 'c.png'],
      notes: ["Left out a.tif and b.png, Stillstack's aligned copies of other frames."],
    });
    expect(await find('a.dng', 'a.tif')).toMatchObject({
      names: ['a.dng', 'a.tif'],
      warnings: [expect.stringContaining('a.tif')],
    });
  });
});
