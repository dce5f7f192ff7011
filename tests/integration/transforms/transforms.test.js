import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { matchTransforms } from '#out/stack/transforms/match-transforms.js';
import { readTransforms } from '#out/stack/transforms/read-transforms.js';
import { formatTransforms } from '#out/stack/transforms/write-transforms.js';
import { temporaryFolder } from '../../support/folders.js';
import { largestDifference, saveTiff, waves } from '../../support/images.js';

const [JSON_1, CSV_1] = ['json', 'csv'].map((kind) =>
  readFileSync(new URL(`version-1.${kind}`, import.meta.url), 'utf8'),
);
const SAVED = { reference: 1, frames: JSON.parse(JSON_1).frames };
const shift = (x) => [
  [1, 0, x],
  [0, 1, 0],
  [0, 0, 1],
];

function read(content, path = join(temporaryFolder(), 'saved')) {
  writeFileSync(path, content);
  return readTransforms(path);
}

test.each(
  Object.entries({
    JSON: JSON_1,
    CSV: CSV_1,
    'CSV with a total below': `${CSV_1}Total,,96,72,2.5,0,-2.25,0,2,3,0,0,2,,0.75,,1,2\n`,
    'CSV with a sum in another language': `${CSV_1}Summe,,,,,,,,,,,,,,0.75,,,\n`,
    'CSV with its columns in another order': CSV_1.replace(/^(.*),(m11|1\.5|(?<=36,)1),(.*)$/gm, '$1,$3,$2'),
    "JSON from PowerShell's redirection": Buffer.from(`\ufeff${JSON_1}`, 'utf16le'),
    'CSV from a European spreadsheet': Buffer.from(
      `Title\r\n${CSV_1.replace(/,(?! )/g, ';')
        .replace(/(\d)\.(\d)/g, '$1,$2')
        .replaceAll('\n', '\r\n')};;;\r\n`,
      'latin1',
    ),
  }),
)('version 1 is read as %s', async (_, content) => {
  expect(await read(content)).toEqual(SAVED);
});

test("align's plain lines are read", async () => {
  const { frames } = await read('0, 0, 0, 0, 0, 0\n0.5, 2, 3, -0.25, 5, 6, 1e-3, 0\n');
  expect(frames[1]).toMatchObject({
    matrix: [
      [1.5, 3, 5],
      [2, 0.75, 6],
      [0.001, 0, 1],
    ],
    status: 'aligned',
  });
});

test.each([
  ['', /empty/],
  [JSON_1.slice(0, 90), /not valid JSON/],
  [JSON_1.replace('"version": 1', '"version": 3'), /version 3, from a newer/],
  [JSON_1.replace('"reference": 2', '"reference": 3'), /reference is frame 3 of 2/],
  [JSON_1.replace('1.5', '0').replace('1e-7', '0'), /frame 1: matrix: it does not map/],
  [CSV_1.replace('-2.25', 'x'), /frame 1: column m13 holds "x"/],
  [CSV_1.replace('-2.25', '-2,25'), /frame 1 has more cells/],
  [CSV_1.replace('m23', 'other'), /no column m23/],
  ['1, 2, 3', /line 1 is not six or eight numbers/],
])('a bad file is refused with the cause (%#)', async (content, cause) => {
  await expect(read(content)).rejects.toThrow(cause);
});

test('what is written is read back exactly, whatever the names', async () => {
  const path = join(temporaryFolder(), 'saved');
  const name = fc.string({ minLength: 1, unit: fc.constantFrom(...'=+-@\'",; \t\r\n\x1ba1é写') });
  const small = fc.double({ min: -0.2, max: 0.2, noNaN: true }).map((value) => value + 0);
  const matrix = fc.tuple(small, small, small).map(([a, b, c]) => [
    [1 + a, b, 999 * c],
    [c, 1, a],
    [b / 999, 0, 1],
  ]);
  const frame = fc.record({
    file: name,
    matrix,
    status: fc.constantFrom('aligned', 'failed'),
    error: fc.constantFrom(null, 0, 0.3),
  });
  const property = fc.asyncProperty(
    fc.array(frame, { minLength: 1 }),
    fc.constantFrom('.json', '.CSV'),
    async (frames, kind) => {
      const text = formatTransforms(
        kind,
        frames.map((each) => ({ ...each, path: each.file })),
        frames.length - 1,
      );
      expect(JSON.parse(JSON.stringify(await read(text, path)))).toEqual(
        JSON.parse(JSON.stringify({ reference: frames.length - 1, frames })),
      );
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 200 });
});

test('any input either loads or gets a clear error', async () => {
  const path = join(temporaryFolder(), 'saved');
  const insertion = fc.oneof(fc.string(), fc.constantFrom('null', '1e999', '[]', '"', '\n', ',', '0'));
  const edited = fc
    .tuple(fc.constantFrom(JSON_1, CSV_1), fc.nat(500), fc.nat(9), insertion)
    .map(([text, at, removed, inserted]) => text.slice(0, at) + inserted + text.slice(at + removed));
  const property = fc.asyncProperty(fc.oneof(edited, edited, fc.json(), fc.uint8Array()), async (content) => {
    await read(content, path).then(
      ({ frames, reference }) =>
        expect(frames[reference].matrix.flat().filter(Number.isFinite)).toHaveLength(9),
      (error) =>
        expect(error).toMatchObject({
          name: 'InputError',
          message: expect.stringMatching(/saved: (it|frame|the file is empty)/),
        }),
    );
  });
  await fc.assert(property, { seed: 1, numRuns: 600 });
});

describe('saved transforms are put on another stack', () => {
  const stack = (names, size) => {
    const folder = temporaryFolder();
    return names.map((name) => ({ path: saveTiff(join(folder, name), waves(1, Uint8Array, size)) }));
  };

  /** Each saved frame is shifted by its index, and the second is the reference. */
  async function match(savedNames, names, size, matrixOf = shift) {
    const path = join(temporaryFolder(), 'saved.json');
    const frames = savedNames.map((name, index) => ({
      path: name,
      width: 48,
      height: 36,
      matrix: matrixOf(index),
      status: 'aligned',
      error: 0,
    }));
    writeFileSync(path, formatTransforms(path, frames, 1));
    const matched = await matchTransforms(await readTransforms(path), stack(names, size));
    return { ...matched, shifts: matched.frames.map(({ matrix }) => matrix[0][2]) };
  }

  test('by name, by number, or by order', async () => {
    const saved = ['red1.jpg', 'red10.jpg', 'red2.jpg'];
    expect(await match(saved, ['RED2.tif', 'red10.tif'])).toMatchObject({
      shifts: [2, 1],
      reference: 1,
      notes: [],
    });
    expect(await match(saved, ['g01.tif', 'g02.tif', 'g10.tif'])).toMatchObject({
      shifts: [0, 2, 1],
      reference: 2,
    });
    expect(await match(saved, ['c.tif', 'b.tif', 'a.tif'])).toMatchObject({
      shifts: [0, 1, 2],
      notes: [expect.stringContaining('order')],
    });
    await expect(match(saved, ['a.tif', 'b.tif'])).rejects.toThrow(/3 transforms for 2 frames/);
  });

  test('naming the frames that they leave out', async () => {
    const saved = ['a.jpg', 'b.jpg', 'c.jpg'];
    await expect(match(saved, ['a.tif', 'b.tif', 'c.tif', 'stray.tif'])).rejects.toThrow(
      /leave out stray\.tif\./,
    );
    await expect(match(saved, ['a.tif', 'c.tif', 'd.tif'])).rejects.toThrow(/leave out d\.tif\./);
  });

  test('scaled to its size, or refused naming both sizes', async () => {
    const names = ['a.tif', 'b.tif'];
    const halfTurn = () => [
      [-1, 0, 47],
      [0, -1, 35],
      [0, 0, 1],
    ];
    const { frames } = await match(names, names, { width: 96, height: 72 }, halfTurn);
    expect(largestDifference(frames[0].matrix.flat(), [-1, 0, 95, 0, -1, 71, 0, 0, 1])).toBeLessThan(1e-9);
    await expect(match(names, names, { width: 36, height: 48 })).rejects.toThrow(/a\.tif is 36x48.*48x36/);
  });

  test("about the same centre, if it has a few more of the sensor's pixels", async () => {
    const halfTurn = {
      matrix: [
        [-1, 0, 299],
        [0, -1, 199],
        [0, 0, 1],
      ],
      width: 300,
      height: 200,
    };
    const { frames } = await matchTransforms(
      { reference: 0, frames: [halfTurn] },
      stack(['a.tif'], { width: 304, height: 202 }),
    );
    expect(largestDifference(frames[0].matrix.flat(), [-1, 0, 303, 0, -1, 201, 0, 0, 1])).toBeLessThan(1e-9);
  });
});
