"""Ramps, and a small source beside a large one. docs/methods/mrf.md has the results.

python -m benchmarks.mrf.mixtures [--figure FILE] [--unequal SMALL LARGE]
"""

import argparse

import numpy as np
from PIL import Image

import texstudio as ts
from benchmarks.mrf.figures import grid
from benchmarks.mrf.samplers import reduced


def ramps():
    sources = [reduced(name, 96) for name in ("autumn-leaves", "gravel")]
    share = np.tile(np.clip((np.arange(224) - 16) / 192, 0, 1), (112, 1))
    pictures = []
    for method in ts.Mrf(), ts.Mrf(gradual=False), ts.Mrf(sampler="metropolis"):
        result = ts.mix(sources, np.dstack([1 - share, share]), method=method)
        error = np.abs((result.origin[..., 0] - share).reshape(112, -1, 16).mean((0, 2))).max()
        print(f"{method.sampler}, gradual={method.gradual}: a 16 px strip is up to {error:.0%} off its share")
        pictures.append(result.image.repeat(2, 0).repeat(2, 1))
    return grid([pictures])


def unequal(paths):
    """Both are halved. The small one takes the left 48 columns."""
    small, large = (np.array(Image.open(path).convert("RGB").reduce(2)) for path in paths)
    share, method = np.tile(np.arange(128) >= 48, (72, 1)).astype(float), ts.Mrf(sampler="gibbs")
    beside = ts.mix([small, large], np.dstack([1 - share, share]), method=method).image[:, 52:]
    alone = ts.synthesize(large, (72, 80), method=method).image
    for name, image in ("beside the small one", beside), ("alone", alone):
        print(
            f"{name}: {image.std((0, 1)).mean() / large.std((0, 1)).mean():.2f} of the large one's contrast"
        )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--figure", help="write the ramps here")
    parser.add_argument("--unequal", nargs=2, metavar="PICTURE")
    arguments = parser.parse_args()
    sheet = ramps()
    if arguments.figure:
        ts.write_image(arguments.figure, sheet, quality=80)
    if arguments.unequal:
        unequal(arguments.unequal)
