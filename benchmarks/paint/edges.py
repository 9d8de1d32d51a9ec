"""Draw the engine's edge between two textures beside a hard cut and a cross-fade."""

import sys

import numpy as np

import texstudio as ts
from texstudio.files.samples import sample_path

PAIRS = [("autumn-leaves", "gravel"), ("sand", "stone-wall")]
SHAPE = (300, 300)


def strip(names):
    sources = [np.atleast_3d(ts.read_image(sample_path(name)).pixels) for name in names]
    depth = 105 - np.hypot(*(np.indices(SHAPE) - 150))[..., None]
    outer, inner = (ts.synthesize(source, SHAPE).image for source in sources)
    blends = [
        outer + share * (inner - outer.astype(float)) for share in (depth > 0, (depth / 24 + 0.5).clip(0, 1))
    ]
    mixed = ts.mix(sources, np.dstack([depth <= 0, depth > 0])).image
    return np.hstack([*blends, mixed]).astype(np.uint8)


if __name__ == "__main__":
    ts.write_image(
        sys.argv[1] if sys.argv[1:] else "edges.jpg", np.vstack([strip(p) for p in PAIRS]), quality=88
    )
