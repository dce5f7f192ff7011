"""What the tests' Python snippets start with. `given` is their input, and `answer` gives their result."""
import hashlib
import json
import struct
import sys

import numpy as np
import tifffile

given = json.load(sys.stdin)
rng = np.random.default_rng(1)


def answer(value):
    json.dump(value, sys.stdout, default=lambda other: other.tolist() if hasattr(other, "tolist") else str(other))


def cells(count=60, side=96):
    """A field of spots, as a function of its shift."""
    at, width = rng.uniform(-8, side + 8, (count, 2)), rng.uniform(1.5, 3, count)
    along = lambda axis, shift: np.exp(-((np.arange(side) - at[:, axis, None] - shift) ** 2) / (2 * width[:, None] ** 2))
    return lambda x=0, y=0: rng.poisson(100 + 600 * along(1, y).T @ along(0, x)).astype("u2")


def save(path, data, **options):
    tifffile.imwrite(path, np.array(data), **{"photometric": "minisblack", **options})


def describe(path):
    with tifffile.TiffFile(path) as file:
        page = file.pages[0]
        arrays = [each.asarray() for each in file.series]
        return {
            "series": [
                {"axes": each.axes, "shape": data.shape, "type": data.dtype.name,
                 "values": hashlib.sha1(data.astype(data.dtype.newbyteorder("<")).tobytes()).hexdigest()}
                for each, data in zip(file.series, arrays)
            ],
            "kind": file.series[0].kind,
            "photometric": int(page.photometric),
            "planar": page.samplesperpixel > 1 and page.planarconfig == 2,
            "extras": page.extrasamples,
            "colormap": page.colormap,
            "resolution": [page.tags.valueof(name) for name in ("XResolution", "YResolution", "ResolutionUnit")],
            "imagej": file.imagej_metadata,
            "ome": file.ome_metadata,
        }
