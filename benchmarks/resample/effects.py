"""The effects of scan, window and bandwidth, as in Levina and Bickel's Figures 3, 5 and 6.

Give a file name to save the figure. Roughness is the mean step between neighbours, over the source's.
Copied is the share of pixels that lie beside their left neighbour in the source too.
"""

import sys

import numpy as np
from PIL import Image

import texstudio as ts
from texstudio.files.samples import sample_path

SCANS = ("spiral", "rectangular", "corner")
WEIGHTINGS = {"uniform": 0.1, "kernel": 0.01}


def reduced(name, factor):
    return np.array(Image.open(sample_path(name)).convert("L").reduce(factor))[:80, :80]


def roughness(grey):
    return np.mean([np.abs(np.diff(grey.astype(float), axis=axis)).mean() for axis in (0, 1)])


def experiments():
    """Rows of a source and its settings by title."""
    yield (
        reduced("old-bricks", 3),
        {
            f"{scan}, {weighting}": {
                "window": 11,
                "scan": scan,
                "weighting": weighting,
                "bandwidth": bandwidth,
            }
            for weighting, bandwidth in WEIGHTINGS.items()
            for scan in SCANS
        },
    )
    yield (
        reduced("grey-bricks", 4),
        {f"w = {w or 'automatic'}": {"window": w, "bandwidth": 0.1} for w in (2, 3, 5, 8, 16, None)},
    )
    yield (
        reduced("gravel", 3),
        {
            f"b = {b}": {"window": 8, "scan": "rectangular", "weighting": "kernel", "bandwidth": b}
            for b in (0.001, 0.007, 0.01, 0.03, 0.1, 1)
        },
    )


def draw(path, rows):
    from matplotlib.figure import Figure

    figure = Figure((11, 5.3), layout="constrained")
    for axes, row in zip(figure.subplots(len(rows), len(rows[0])), rows, strict=True):
        for axis, (title, image) in zip(axes, row.items(), strict=True):
            axis.imshow(image, "gray", vmin=0, vmax=255)
            axis.set(xlim=(-0.5, 127.5), ylim=(127.5, -0.5))
            axis.set_title(title, fontsize=9)
            axis.set_axis_off()
    figure.savefig(path)


if __name__ == "__main__":
    rows = []
    for source, variants in experiments():
        rows.append({"source": source})
        for title, settings in variants.items():
            result = ts.synthesize(source, (128, 128), method=ts.Resample(limit_reuse=False, **settings))
            rows[-1][title] = result.image
            copied = (np.diff(result.origin, axis=1) == (0, 0, 1)).all(2).mean()
            print(
                f"{title:22} roughness {roughness(result.image) / roughness(source):.2f}, copied {copied:.0%}"
            )
    if len(sys.argv) > 1:
        draw(sys.argv[1], rows)
