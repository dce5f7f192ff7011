import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { findFrames } from '#out/workers/images/find-frames.js';
import { readLightFile } from '#out/workers/images/light-file.js';
import { temporaryFolder } from '../../support/folders.js';
import { saveTiff, toSharp, waves } from '../../support/images.js';

const PNG = await toSharp(waves()).png().toBuffer();

/** A folder with images of these names, and other files by name and content. */
function folderWith(images, others = {}) {
  const folder = temporaryFolder();
  for (const [name, content] of [...images.map((image) => [image, PNG]), ...Object.entries(others)]) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  const find = (...inputs) => findFrames(inputs.map((input) => join(folder, input)));
  const names = async (...inputs) =>
    (await find(...inputs)).frames.map(({ path }) => relative(folder, path).replaceAll(sep, '/'));
  return { folder, find, names };
}

test('a folder is in natural order, and files in the order given', async () => {
  const ordered = [
    'img.png',
    'img1.png',
    'IMG2.PNG',
    'img2b.png',
    'img10.png',
    'img10.2.png',
    'img10.10.png',
  ];
  const { names } = folderWith(ordered);
  expect(await names('.')).toEqual(ordered);
  expect(await names('img10.png', 'img1.png')).toEqual(['img10.png', 'img1.png']);
});

test('sidecars, hidden files and folders are skipped, but not damaged or oddly named images', async () => {
  const clutter = {
    '._a.jpg': 'x',
    'Thumbs.db': 'x',
    'a.xmp': 'x',
    'lights.lp': 'x',
    'notes.txt': 'x',
    README: 'x',
  };
  const images = ['a.jpg', 'b', 'c.001', '.d.png', 'a.thm', 'a.jpg_original', 'aligned.png/e.png'];
  const { find, names } = folderWith(images, { ...clutter, 'empty.jpg': '' });
  expect(await names('.')).toEqual(['a.jpg', 'b', 'c.001', 'empty.jpg']);
  expect(await names('*')).toEqual(await names('.'));
  expect(await names('a.jpg', 'a.xmp', 'Thumbs.db', 'lights.lp', 'b')).toEqual(['a.jpg', 'b']);
  expect((await find('.')).lightFile).toBeUndefined();
});

test('globs match in any case, below folders with any characters', async () => {
  const place = 'Musée [1] (old) {a,b}';
  const { names } = folderWith([
    `${place}/x10.JPG`,
    `${place}/x9.jpg`,
    `${place}/y (1).png`,
    `${place}/z[1].png`,
  ]);
  expect(await names(`${place}/*.jpg`)).toEqual([`${place}/x9.jpg`, `${place}/x10.JPG`]);
  expect(await names(`${place}/y (*).png`)).toEqual([`${place}/y (1).png`]);
  expect(await names(`${place}/z[1].png`)).toEqual([`${place}/z[1].png`]);
  expect(await names('**/*.{png,tif}')).toHaveLength(2);
});

test('of a RAW and JPEG pair, the JPEG is taken', async () => {
  const { find, names } = folderWith(['1.NEF', '1.JPG', '2.nef', '2.JPG', '3.NEF']);
  expect(await names('.')).toEqual(['1.JPG', '2.JPG', '3.NEF']);
  expect((await find('.')).notes).toEqual([expect.stringContaining('2 RAW')]);
  expect(await names('*.nef')).toEqual(['1.NEF', '2.nef', '3.NEF']);
});

test('of a pair, the RAW file is taken when asked, and the partners are listed', async () => {
  const { folder } = folderWith(['1.NEF', '1.JPG', '2.nef', '2.hif', '3.JPG']);
  const paths = (...names) => names.map((name) => join(folder, name));
  expect(await findFrames([folder], { preferRaw: true })).toEqual({
    frames: paths('1.NEF', '2.nef', '3.JPG').map((path) => ({ path })),
    leftOut: paths('1.JPG', '2.hif'),
    notes: ['Took the RAW files, and left out 2 developed images of the same names.'],
  });
  expect((await findFrames([folder])).leftOut).toEqual(paths('1.NEF', '2.nef'));
  expect(await findFrames(paths('*.JPG'), { preferRaw: true })).not.toHaveProperty('leftOut');
});

test('a multi-page TIFF gives its pages, up to the limit', async () => {
  const { folder, find } = folderWith([]);
  const path = saveTiff(join(folder, 'stack.tif'), waves(), waves());
  expect((await find('stack.tif')).frames).toEqual([0, 1].map((page) => ({ path, page })));
  saveTiff(path, ...Array(20_001).fill(waves(1, Uint8Array, { width: 1, height: 1 })));
  await expect(find('stack.tif')).rejects.toThrow(/stack\.tif.*limit of 20000/);
});

test('finding nothing is an error, and a missing file among others is passed on', async () => {
  const { find, names } = folderWith(['a.png'], { 'empty/notes.txt': '' });
  await expect(find('empty')).rejects.toThrow(/No images in .*empty/);
  await expect(find('*.tif')).rejects.toThrow(/No images match .*\*\.tif/);
  await expect(find('gone')).rejects.toThrow(/gone: no such file/);
  expect(await names('a.png', 'gone.png')).toEqual(['a.png', 'gone.png']);
});

describe('an .lp file', () => {
  const IMAGES = ['été 2.jpg', 'a 1.jpg'];
  const lines = (prefix = '', gap = ' ', end = '\n') =>
    ['2', ...IMAGES.map((name, index) => [prefix + name, '-0.5', `0.${index}`, '1e-1'].join(gap)), ''].join(
      end,
    );

  test.each(
    Object.entries({
      plain: lines(),
      'with a byte-order mark and CRLF': `\ufeff${lines('', ' ', '\r\n')}`,
      'with CR, tabs and blank lines': lines('', '\t', '\r\r'),
      'in UTF-16': Buffer.from(`\ufeff${lines()}`, 'utf16le'),
      'in big-endian UTF-16 without a mark': Buffer.from(lines(), 'utf16le').swap16(),
      'in Windows-1252': Buffer.from(lines(), 'latin1'),
      'in Mac Roman': Buffer.from(lines().replaceAll('é', '\x8e'), 'latin1'),
      'with decomposed accents': lines().normalize('NFD'),
      'with commas': lines('', ','),
      'with semicolons and decimal commas': lines('', ';', ';;\n').replaceAll('0.', '0,'),
      'with quotes': lines('"').replaceAll('.jpg', '.jpg"'),
      'with stale Windows paths': lines('C:\\Users\\Some One\\jpeg-exports\\'),
      'with stale POSIX paths in another case': lines('/Volumes/Card/').toUpperCase().replaceAll('1E', '1e'),
      'that names the originals of converted images': lines().replaceAll('.jpg', '.NEF'),
      'without a count': lines().slice(2),
    }),
  )('%s gives its images in its order', async (_, content) => {
    const { folder, find } = folderWith([...IMAGES, 'unlisted.jpg'], { 'dome.LP': content });
    const paths = IMAGES.map((name) => join(folder, name));
    const lightFile = join(folder, 'dome.LP');
    expect(await find('dome.LP')).toMatchObject({ frames: paths.map((path) => ({ path })), lightFile });
    expect((await readLightFile(lightFile))[1].direction).toEqual(['-0.5', '0.1', '1e-1']);
  });

  test("finds images in RTIBuilder's folder beside its own", async () => {
    const images = IMAGES.map((name) => `jpeg-exports/${name}`);
    const { names } = folderWith(images, { 'assembly-files/dome.lp': lines('D:\\rti\\jpeg-exports\\') });
    expect(await names('assembly-files/dome.lp')).toEqual(images);
  });

  test('gives the RAW files beside its images when asked', async () => {
    const { folder, names } = folderWith([...IMAGES, 'A 1.NEF'], { 'dome.lp': lines() });
    expect(await names('dome.lp')).toEqual(IMAGES);
    expect(await findFrames([join(folder, 'dome.lp')], { preferRaw: true })).toMatchObject({
      frames: ['été 2.jpg', 'A 1.NEF'].map((name) => ({ path: join(folder, name) })),
      leftOut: [join(folder, 'a 1.jpg')],
      notes: ['Took the RAW file, and left out 1 developed image of the same name.'],
    });
  });

  test('comes with a folder whose images it lists', async () => {
    const { folder, find } = folderWith(IMAGES, { 'dome.lp': lines(), 'other.lp': '1\nx.jpg 0 0 1' });
    expect((await find('.')).lightFile).toBe(join(folder, 'dome.lp'));
  });

  test.each([
    ['3\na.jpg 0 0 1\nb.jpg 0 0 1', /announces 3 images, but it lists 2/],
    ['2\na.jpg 0 0 1\nb.jpg 0 1', /line 3 is not/],
    ['', /lists no images/],
  ])('%j is refused with the cause', async (content, cause) => {
    await expect(folderWith([], { 'dome.lp': content }).find('dome.lp')).rejects.toThrow(cause);
  });

  test('of any content gives lights or names the file', async () => {
    const path = join(temporaryFolder(), 'any.lp');
    const piece = fc.constantFrom(
      '2',
      'a.jpg',
      ' ',
      '\n',
      '0.5',
      ',',
      ';',
      '"',
      '\\',
      '..',
      '\0',
      ' 0 0 1\n',
    );
    const content = fc.oneof(
      fc.uint8Array(),
      fc.array(piece, { size: 'medium' }).map((pieces) => pieces.join('')),
    );
    const property = fc.asyncProperty(content, async (bytes) => {
      writeFileSync(path, bytes);
      await readLightFile(path).then(
        (lights) => expect(lights.flatMap(({ direction }) => direction.map(Number))).not.toContain(NaN),
        (error) => expect(error.message).toMatch(/any\.lp: (it|line)/),
      );
    });
    await fc.assert(property, { seed: 1, numRuns: 300 });
  });
});
