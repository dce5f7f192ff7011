// Files that ImageJ wrote or has to open.
import { open } from 'node:fs/promises';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { writeOneDirectory } from '#out/workers/images/encoders/tiff.js';
import { findFrames } from '#out/workers/images/find-frames.js';
import { text } from '#out/workers/images/tiff/directory.js';
import { temporaryFolder } from '../../support/folders.js';
import { saveTiff, waves } from '../../support/images.js';
import {
  byImageJ,
  byTifffile,
  lacksReaders,
  python,
  writeWithImageJ,
} from '../../support/microscopy/index.js';
import { shift } from '../export/exporter.js';
import { copy, CROP } from './support.js';

function imageJFiles() {
  const folder = temporaryFolder();
  writeWithImageJ(folder);
  return (name) => join(folder, `${name}.tif`);
}

describe.skipIf(lacksReaders())('ImageJ', () => {
  test('reads the same from a copy of its own files: values, axes, scale, LUTs, ranges, labels and Info', async () => {
    const paths = ['channels', 'green', 'inverted-8', 'inverted-16'].map(imageJFiles());
    const copies = await Promise.all(paths.map((path) => copy(path)));
    const seen = byImageJ(...paths, ...copies.map(({ path }) => path));
    expect(seen[0]).toMatchObject({
      size: [70, 66, 2, 2, 3],
      luts: [
        [0x00ffff, 10, 100],
        [0xff00ff, 20, 200],
      ],
      regions: true,
    });
    expect(seen.slice(1, 4)).toMatchObject([
      { luts: [[0x00ff00, 0, 255]] },
      { inverted: true },
      { inverted: true },
    ]);
    expect(seen.slice(4)).toEqual(seen.slice(0, 4));
    expect(copies.flatMap(({ warnings }) => warnings)).toEqual([]);
  });

  test('finds the description of a cropped or partial copy true', async () => {
    const path = imageJFiles()('channels');
    const cropped = await copy(path, { area: CROP });
    const later = await copy(path, { keeps: (page) => page >= 4 && page % 2 === 1 });
    const gapped = await copy(path, { keeps: (page) => page < 4 || page >= 8 });
    const ragged = await copy(path, { keeps: (page) => page !== 5 });
    const [whole, ...seen] = byImageJ(path, cropped.path, later.path, gapped.path, ragged.path);

    expect(seen[0]).toMatchObject({
      size: [40, 30, 2, 2, 3],
      origin: [16, 14],
      scale: whole.scale,
      regions: false,
    });
    expect(cropped.warnings).toEqual([expect.stringContaining('regions and overlays')]);
    expect(seen[1]).toMatchObject({ size: [70, 66, 1, 2, 2], scale: whole.scale, info: whole.info });
    expect(seen[1].labels).toEqual(['page 6', 'page 8', 'page 10', 'page 12']);
    expect(seen[1].sums).toEqual([5, 7, 9, 11].map((page) => whole.sums[page]));
    expect(byTifffile(later.path)[0].imagej.Ranges).toEqual([20, 200]);
    expect(seen[2]).toMatchObject({ size: [70, 66, 2, 2, 2], scale: [0.25, 0.25, 1.5, 0, whole.scale[4]] });
    expect(gapped.warnings).toEqual([expect.stringContaining('interval between time points')]);
    expect(seen[3].size).toEqual([70, 66, 1, 11, 1]);
    expect(ragged.warnings).toEqual([expect.stringContaining('axes of the stack')]);
  });

  test('opens every TIFF with transparent borders, and reads a compressed one rightly', async () => {
    const folder = temporaryFolder();
    const forms = [
      ['u1', 1, 1],
      ['u2', 1, 1],
      ['u2', 1, 3],
      ['i2', 1, 1],
      ['f4', 1, 3],
      ['u1', 3, 1],
      ['u1', 3, 3],
      ['u2', 3, 1],
      ['u2', 3, 3],
    ];
    const paths = forms.map((_, index) => join(folder, `${index}.tif`));
    python(
      `for path, (kind, samples, pages) in zip(*given):
           data = rng.integers(1, 120, (pages, 70, 40, samples)).astype(kind).squeeze()
           save(path, data, photometric="rgb" if samples > 1 else "minisblack", metadata=None)
           save(path + "f", data, photometric="rgb" if samples > 1 else "minisblack", metadata=None, compression="zlib")`,
      [paths, forms],
    );
    const settings = { borders: 'transparent' };
    const copies = await Promise.all(paths.map((path) => copy(`${path}f`, { settings })));
    const seen = byImageJ(...paths, ...copies.map(({ path }) => path));
    forms.forEach((form, index) => {
      const { sums } = seen[index];
      expect(seen[forms.length + index]?.sums.slice(0, sums.length), String(form)).toEqual(sums);
    });
    const extras = byTifffile(...copies.map(({ path }) => path)).map((facts) => facts.extras.length);
    expect(extras).toEqual([0, 0, 0, 0, 0, 1, 1, 1, 0]);
    expect(copies.map(({ warnings }) => warnings.length)).toEqual(extras.map((alpha) => 1 - alpha));

    const floats = await copy(paths[4], { settings, matrix: shift(10.5, 0) });
    expect(python('answer(np.isnan(tifffile.imread(given)[0, 0]).nonzero()[0])', floats.path)).toEqual(
      Array.from({ length: 10 }, (_, x) => 30 + x),
    );
  });

  test('opens the layout that is written above 4 GB', async () => {
    const path = join(temporaryFolder(), 'large.tif');
    const rasters = [500, 900, 1300].map((white) => waves(1, Uint16Array, { white, height: 70 }));
    const tags = new Map([[270, text('ImageJ=1.11a\nimages=3\nframes=3\n')]]);
    const pageOf =
      ({ width, height, samples }) =>
      async () => ({
        width,
        height,
        layout: { type: 'uint16', colours: 1, extras: [] },
        metadata: { tags },
        render: (top, rows) => ({ samples: samples.subarray(top * width, (top + rows) * width) }),
      });
    const file = await open(path, 'w');
    await writeOneDirectory(file, rasters.map(pageOf)).finally(() => file.close());
    const [expected, seen] = byImageJ(saveTiff(`${path}f`, ...rasters), path);
    expect(seen).toMatchObject({ size: [48, 70, 1, 1, 3], sums: expected.sums });
    expect(byTifffile(path)[0].series).toMatchObject([{ axes: 'TYX', shape: [3, 70, 48] }]);
  });

  test('a stack of one directory that is cut short is refused; a lone page with a stack’s description is not', async () => {
    const path = join(temporaryFolder(), 'stack.tif');
    python(
      'save(given, np.ones((5, 64, 64), "u2"), imagej=True, truncate=True, metadata={"axes": "TYX"})',
      path,
    );
    expect((await findFrames([path])).frames).toHaveLength(5);
    writeFileSync(path, readFileSync(path).subarray(0, -64 * 64 * 2));
    await expect(findFrames([path])).rejects.toThrow(/stack\.tif.*cut short.*4 of its 5 images/);
    saveTiff(path, { ...waves(1), tags: { 270: 'ImageJ=1\nimages=30\nframes=30' } });
    expect((await findFrames([path])).frames).toEqual([{ path }]);
    expect(byImageJ((await copy(path)).path)[0].size).toEqual([48, 36, 1, 1, 1]);
  });
});
