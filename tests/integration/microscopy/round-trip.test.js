import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { temporaryFolder } from '../../support/folders.js';
import { byImageJ, byTifffile, lacksReaders, python } from '../../support/microscopy/index.js';
import { copy } from './support.js';

const SAMPLES = [
  ['minisblack', []],
  ['minisblack', []],
  ['miniswhite', []],
  ['minisblack', [2]],
  ['minisblack', [0, 0]],
  ['minisblack', [0, 0, 0, 0, 0, 2]],
  ['rgb', []],
  ['rgb', [0]],
  ['rgb', [1]],
  ['rgb', [2]],
  ['rgb', [0, 2]],
  ['separated', []],
];

const anyFile = fc.record({
  axes: fc.shuffledSubarray(['T', 'Z', 'C']),
  sizes: fc.array(fc.integer({ min: 2, max: 3 }), { minLength: 3, maxLength: 3 }),
  samples: fc.constantFrom(...SAMPLES),
  type: fc.constantFrom('u1', 'u1', 'u2', 'u2', 'i2', 'u4', 'i4', 'f4', 'f8'),
  described: fc.constantFrom('imagej', 'truncated', 'ome', 'shaped', 'not'),
  planar: fc.boolean(),
  tiled: fc.boolean(),
  compression: fc.constantFrom('none', 'zlib', 'predicted'),
  byteorder: fc.constantFrom('<', '>'),
  bigtiff: fc.boolean(),
});

const WRITE = `
for path, form in given:
    photometric, extras = form["samples"]
    kind, axes, imagej = form["type"], form["axes"], form["described"] in ("imagej", "truncated")
    if imagej:
        axes = [axis for axis in "TZC" if axis in axes]
        photometric, extras = (photometric, []) if photometric != "separated" else ("minisblack", [])
        kind = "u1" if photometric == "rgb" else kind if kind in ("u1", "u2", "i2", "f4") else "f4"
    count = {"rgb": 3, "separated": 4}.get(photometric, 1) + len(extras)
    planar = form["planar"] and count > 1 and not imagej
    page = {"Y": 70, "X": 37} if count == 1 else {"S": count, "Y": 70, "X": 37} if planar else {"Y": 70, "X": 37, "S": count}
    shape = [*form["sizes"][:len(axes)], *page.values()]
    data = rng.normal(0, 1e3, shape).astype(kind) if kind[0] == "f" else rng.integers(np.iinfo(kind).min, np.iinfo(kind).max, shape, kind)
    options = dict(photometric=photometric, extrasamples=extras or None, byteorder=form["byteorder"], resolution=(4, 4),
                   planarconfig="separate" if planar else "contig" if count > 1 else None, rowsperstrip=16,
                   metadata=None if form["described"] == "not" else {"axes": "".join([*axes, *page])},
                   imagej=imagej, ome=form["described"] == "ome", bigtiff=form["bigtiff"] and not imagej)
    if form["described"] == "truncated":
        options["truncate"] = True
    else:
        options["tile"] = (16, 32) if form["tiled"] and not imagej else None
        options["compression"] = None if form["compression"] == "none" else "zlib"
        options["predictor"] = form["compression"] == "predicted" and kind[0] != "f"
    tifffile.imwrite(path, data, **options)
`;

test.skipIf(lacksReaders())(
  'whatever its axes, samples, layout and byte order, an unmoved copy reads back equal',
  async () => {
    const folder = temporaryFolder();
    const forms = fc.sample(fc.noBias(anyFile), { seed: 1, numRuns: 150 });
    const paths = forms.map((_, index) => join(folder, `${index}.tif`));
    python(
      WRITE,
      forms.map((form, index) => [paths[index], form]),
    );
    const copies = [];
    for (const path of paths) copies.push(await copy(path));
    const copyPaths = copies.map(({ path }) => path);

    const [before, after] = [byTifffile(...paths), byTifffile(...copyPaths)];
    // The order of the bytes is the copy's own.
    const comparable = (facts) => ({ ...facts, ome: facts.ome?.replace(/BigEndian="\w+"/g, '') });
    forms.forEach((form, index) => {
      expect(comparable(after[index]), JSON.stringify(form)).toEqual(comparable(before[index]));
      expect(copies[index].warnings).toEqual([]);
    });

    // Of the forms that ImageJ itself writes, it reads all but those with a predictor.
    const own = forms.flatMap(({ described, compression }, index) =>
      described === 'truncated' || (described === 'imagej' && compression !== 'predicted') ? index : [],
    );
    const seen = byImageJ(...own.flatMap((index) => [paths[index], copyPaths[index]]));
    expect(own.length).toBeGreaterThan(30);
    own.forEach((index, at) => {
      expect(seen[2 * at]).not.toBeNull();
      expect(seen[2 * at + 1], JSON.stringify(forms[index])).toEqual(seen[2 * at]);
    });
  },
);
