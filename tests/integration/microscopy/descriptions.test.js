// OME's, Micro-Manager's and tifffile's descriptions of a copy.
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { findFrames } from '#out/workers/images/find-frames.js';
import { readHeader } from '#out/workers/pixels/open-frame.js';
import { temporaryFolder } from '../../support/folders.js';
import { byImageJ, byTifffile, lacksReaders, python } from '../../support/microscopy/index.js';
import { copy, CROP } from './support.js';

const file = (name = 'stack.ome.tif') => join(temporaryFolder(), name);

async function placesIn(...paths) {
  const infos = await Promise.all((await findFrames(paths)).frames.map(readHeader));
  return infos.map(({ place }) => place && `s${place.series}t${place.time}z${place.slice}c${place.channel}`);
}

/** Whether tifffile reads from the copy what `expression` makes of the original's array `a`. */
const holds = (copied, original, expression, series = 0) =>
  python(
    `a = tifffile.imread(given[1], series=${series})
answer(np.array_equal(tifffile.imread(given[0]), ${expression}))`,
    [copied, original],
  );

describe.skipIf(lacksReaders())('a copy’s description', () => {
  test('OME: has the size after a crop, and the planes and channels that are left', async () => {
    const path = file();
    python(
      `save(given, rng.integers(0, 999, (2, 3, 50, 60), "u2"), ome=True, byteorder=">", metadata={
           "axes": "CTYX", "PhysicalSizeX": 0.4, "PhysicalSizeXUnit": "µm", "TimeIncrement": 5,
           "Channel": {"Name": ["DAPI", "GFP"]}, "Plane": {"DeltaT": [0, 5, 10, 1, 6, 11]}})`,
      path,
    );
    expect(await placesIn(path)).toEqual([
      's0t0z0c0',
      's0t1z0c0',
      's0t2z0c0',
      's0t0z0c1',
      's0t1z0c1',
      's0t2z0c1',
    ]);
    const cropped = await copy(path, { area: CROP });
    const part = await copy(path, { keeps: (page) => page === 3 || page === 5 });
    const [original, small, few] = byTifffile(path, cropped.path, part.path);
    expect(small.ome).toBe(
      original.ome.replace('SizeX="60"', 'SizeX="40"').replace('SizeY="50"', 'SizeY="30"'),
    );
    expect(holds(cropped.path, path, 'a[..., 6:36, 4:44]')).toBe(true);
    expect(holds(part.path, path, 'a[1, ::2]')).toBe(true);
    expect(few.ome.match(/DAPI|GFP|DeltaT="\d+"|TimeIncrement/g)).toEqual([
      'GFP',
      'DeltaT="1"',
      'DeltaT="11"',
    ]);
    expect(part.warnings).toEqual([expect.stringContaining('interval')]);
  });

  test('OME: follows a changed sample type, and a series that is left out', async () => {
    const path = file();
    python(
      `with tifffile.TiffWriter(given, ome=True) as tiff:
           tiff.write(rng.integers(0, 99, (2, 40, 40), "u1"), photometric="minisblack", metadata={"axes": "TYX"})
           tiff.write(rng.integers(-99, 99, (2, 50, 60), "i1"), photometric="minisblack", metadata={"axes": "ZYX"})`,
      path,
    );
    expect(await placesIn(path)).toEqual(['s0t0z0c0', 's0t1z0c0', 's1t0z0c0', 's1t0z1c0']);
    const [whole, second] = [await copy(path), await copy(path, { keeps: (page) => page >= 2 })];
    expect(byTifffile(whole.path)[0].series).toMatchObject([
      { shape: [2, 40, 40], type: 'uint8' },
      { shape: [2, 50, 60], type: 'float32' },
    ]);
    expect(byTifffile(second.path)[0].ome.match(/ Type="\w+"/g)).toEqual([' Type="float"']);
    expect(holds(second.path, path, 'a', 1)).toBe(true);
  });

  test.each(['each file', 'a companion'])(
    'OME: of a set with a file for each channel, described in %s',
    async (where) => {
      const folder = temporaryFolder();
      python(
        `folder, companion = given
root = '<?xml version="1.0" encoding="UTF-8"?><OME xmlns="http://www.openmicroscopy.org/Schemas/OME/2016-06" UUID="urn:uuid:%s">%s</OME>'
data = "".join(f'<TiffData FirstC="{c}" FirstT="{t}" IFD="{t}" PlaneCount="1"><UUID FileName="c{c}&amp;.ome.tif">urn:uuid:{c}</UUID></TiffData>' for c in range(2) for t in range(3))
image = '<Image ID="Image:0"><Pixels ID="Pixels:0" DimensionOrder="XYZCT" Type="uint16" SizeX="60" SizeY="50" SizeZ="1" SizeC="2" SizeT="3">%s</Pixels></Image>' % data
open(folder + "/set.companion.ome", "w").write(root % (9, image))
pointer = '<BinaryOnly MetadataFile="set.companion.ome" UUID="urn:uuid:9"/>'
for c in range(2):
    save(f"{folder}/c{c}&.ome.tif", np.arange(9000).reshape(3, 50, 60).astype("u2") + c, ome=False, metadata=None, description=root % (c, pointer if companion else image))`,
        [folder, where === 'a companion'],
      );
      const paths = [0, 1].map((channel) => join(folder, `c${channel}&.ome.tif`));
      expect((await placesIn(...paths)).slice(2, 4)).toEqual(['s0t2z0c0', 's0t0z0c1']);
      const both = await copy(paths, { area: CROP, keeps: (index) => index % 3 > 0 });
      const expected =
        'np.stack([np.arange(9000).reshape(3, 50, 60)[1:, 6:36, 4:44] + c for c in range(2)], 1)';
      expect(
        python(
          `answer([np.array_equal(tifffile.imread(path), ${expected}) for path in given])`,
          both.written,
        ),
      ).toEqual([true, true]);
      expect(byTifffile((await copy(paths[1])).path)[0].series).toMatchObject([
        { axes: 'TYX', shape: [3, 50, 60] },
      ]);
    },
  );

  test('Micro-Manager: keeps both descriptions and each page’s record, all corrected', async () => {
    const path = file('run_MMStack_Pos0.ome.tif');
    python(
      `ome = tifffile.OmeXml()
ome.addimage("u2", (3, 2, 50, 60), (6, 1, 1, 50, 60, 1), axes="TCYX", PhysicalSizeX=0.4)
with tifffile.TiffWriter(given, ome=False) as tiff:
    for page in range(6):
        record = json.dumps({"FrameIndex": page // 2, "ChannelIndex": page % 2, "Width": 60, "Exposure-ms": 10 + page})
        imagej = [(270, "s", 0, "ImageJ=1.51s\\nchannels=2\\nframes=3\\nhyperstack=true\\nunit=um\\n", True)]
        tiff.write(rng.integers(0, 999, (50, 60), "u2"), metadata=None, description=None if page else ome.tostring(),
                   extratags=[(51123, "s", 0, record, True), *([] if page else imagej)])`,
      path,
    );
    const { path: copied, warnings } = await copy(path, { area: CROP, keeps: (page) => page >= 2 });
    expect(byTifffile(copied)[0]).toMatchObject({
      kind: 'ome',
      series: [{ axes: 'TCYX', shape: [2, 2, 30, 40] }],
      imagej: { frames: 2, channels: 2, unit: 'um' },
    });
    expect(byImageJ(copied)[0].size).toEqual([40, 30, 2, 1, 2]);
    expect(python('answer(tifffile.TiffFile(given).pages[0].tags[51123].value)', copied)).toMatchObject({
      Width: 40,
      'Exposure-ms': 12,
    });
    expect(warnings).toEqual([]);
  });

  test('Micro-Manager: its index gives the axes of an acquisition that has no OME description', async () => {
    const path = file('run_MMStack.tif');
    python(
      `save(given, np.ones((4, 20, 20), "u2"), metadata=None)
old = open(given, "rb").read()
offsets = [page.offset for page in tifffile.TiffFile(given).pages]
# The first directory moves to the end, to make room for the pointer to the index.
offsets[0], first = len(old), old[8:14 + 12 * old[8]]
entries = [(0, 0, page // 2, page % 2, offset) for page, offset in enumerate(offsets)]
index = struct.pack("<22I", 3453623, 4, *np.ravel(entries))
open(given, "wb").write(old[:4] + struct.pack("<3I", len(old), 54773648, len(old) + len(first)) + old[16:] + first + index)`,
      path,
    );
    expect(await placesIn(path)).toEqual(['s0t0z0c0', 's1t0z0c0', 's0t1z0c0', 's1t1z0c0']);
    expect((await copy(path)).warnings).toEqual([expect.stringContaining("Micro-Manager's own index")]);
  });

  test('tifffile: has the new shape, and keeps its other keys', async () => {
    const path = file('stack.tif');
    python(
      'save(given, rng.integers(0, 99, (3, 2, 50, 60, 3), "u1"), photometric="rgb", metadata={"axes": "TZYXS", "dye": "GFP"})',
      path,
    );
    const { path: copied } = await copy(path, {
      area: CROP,
      keeps: (page) => page >= 2,
      settings: { borders: 'transparent' },
    });
    expect(python('answer(tifffile.TiffFile(given).shaped_metadata)', copied)).toEqual([
      { shape: [2, 2, 30, 40, 4], axes: 'TZYXS', dye: 'GFP' },
    ]);
    expect(
      python(
        'answer(np.array_equal(tifffile.imread(given[0])[..., :3], tifffile.imread(given[1])[1:, :, 6:36, 4:44]))',
        [copied, path],
      ),
    ).toBe(true);
    const asPng = await copy(path, { settings: { format: 'png' } });
    expect(asPng.warnings).toEqual([expect.stringContaining('axes, calibration and labels')]);
  });

  test('that does not fit its file is reported, and the pages are plain frames', async () => {
    const path = file('stack.tif');
    python(
      'save(given, np.ones((5, 20, 20), "u1"), metadata=None, description="ImageJ=1.5\\nchannels=2\\nframes=3\\n")',
      path,
    );
    expect((await findFrames([path])).warnings).toEqual([
      expect.stringMatching(/stack\.tif.*plain frames.*6 pages, but it has 5/),
    ]);
    expect(await placesIn(path)).toEqual(Array(5).fill(undefined));
  });
});
