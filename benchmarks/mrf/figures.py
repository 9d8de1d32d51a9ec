"""Draw the figures of docs/methods/mrf.md into a folder."""

import sys
from pathlib import Path

import numpy as np

import texstudio as ts
from benchmarks.mrf.samplers import SAMPLERS, SIDE, greys, halves, reduced
from texstudio.core.run import Run
from texstudio.engines.mrf.engine import solve

GAP = 4


def grid(rows):
    rim = ((GAP, GAP), (GAP, GAP), (0, 0))
    return np.vstack([np.hstack([np.pad(each, rim, constant_values=255) for each in row]) for row in rows])


def mixture():
    problem = halves(greys(), SIDE)
    sources = np.pad(np.hstack(problem.sources), ((32, 32), (0, 0), (0, 0)), constant_values=255)
    images = [sources] + [solve(problem, ts.Mrf(sampler=sampler), Run(0, 1)).image for sampler in SAMPLERS]
    images = [image.repeat(2, 0).repeat(2, 1) for image in images]
    return grid([images[:3], images[3:]])


def searches():
    sources = [reduced(name, 128) for name in ("autumn-leaves", "clouds", "planks")]
    rows = [
        [ts.synthesize(source, (160, 160), method=ts.Mrf(sampler=sampler)).image for source in sources]
        for sampler in ("ashikhmin", "fast")
    ]
    return grid([[image.repeat(2, 0).repeat(2, 1) for image in row] for row in rows])


if __name__ == "__main__":
    folder = Path(sys.argv[1] if sys.argv[1:] else ".")
    ts.write_image(folder / "mrf-mixture.jpg", mixture(), quality=80)
    ts.write_image(folder / "mrf-searches.jpg", searches(), quality=80)
