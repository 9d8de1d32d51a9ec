"""What smoothing and polish do to a simulation: `python -m benchmarks.blend.polish [SHEET.jpg]`."""

import sys
from unittest.mock import patch

import numpy as np

import texstudio as ts
from benchmarks.measure import seconds
from benchmarks.yardstick import scores
from texstudio.files.pixels import to_colour
from texstudio.files.samples import sample_path
from texstudio.jobs.blend.simulating import Blender

SHAPE = (384, 384)
CASES = [
    {"gravel": 100},
    {"old-bricks": 100},
    {"stone-wall": 100},
    {"planks": 100},
    {"clouds": 100},
    {"autumn-leaves": 30, "gravel": 70},
    {"granite": 90, "cliff": 10},
    {"sand": 50, "stone-wall": 30, "ice": 20},
    {"gravel": 20, "sand": 20, "cliff": 20, "ice": 20, "autumn-leaves": 20},
]
SHOWN = 1, 5


def flaws(sources, images):
    """The yardstick's score, against all the sources side by side."""
    rows = min(len(source) for source in sources)
    judge = scores.grow_judge(np.hstack([source[:rows] for source in sources]))
    with patch.object(scores, "_largest_copy", return_value=0):  # slow, and another score's
        return [judge(image)["flaws"] for image in images]


def jumps(image, phrases):
    """The mean step in grey between neighbours: across phrase boundaries, and within phrases."""
    steps, across = (
        np.concatenate([np.diff(each, axis=axis).ravel() for axis in (0, 1)])
        for each in (image.mean(2), phrases)
    )
    return np.abs(steps[across != 0]).mean(), np.abs(steps[across == 0]).mean()


def measure(case):
    sources = [to_colour(np.atleast_3d(ts.read_image(sample_path(name)).pixels)) for name in case]
    ratios, blender = np.array(list(case.values())), Blender(sources, SHAPE, ts.Universal(phrase_length=128))
    rough, smoothed = (blender.blend(ratios, smooth=smooth) for smooth in (False, True))
    polished = ts.polish(smoothed.result, sources)
    images = [rough.result.image, smoothed.result.image, polished.image]
    across, within = zip(*(jumps(image, rough.phrases) for image in images[:2]), strict=True)
    *scored, mixed = flaws(sources, [*images, ts.mix(sources, np.ones((*SHAPE, 1)) * ratios).image])
    shares = 100 * np.bincount(polished.origin[..., 0].ravel(), minlength=len(case)) / np.prod(SHAPE)
    cells = [
        ", ".join(f"{name} {ratio}" if len(case) > 1 else name for name, ratio in case.items()),
        *(" → ".join(f"{value:.1f}" for value in each) for each in (across, within, scored)),
        f"{1 - scored[2] / min(scored[:2]):.0%}",
        f"{mixed:.1f}",
        f"{np.abs(shares - ratios).max():.1f}" if len(case) > 1 else "",
    ]
    print(f"| {' | '.join(cells)} |", flush=True)
    return np.hstack([image[:288, :288] for image in images]), smoothed.result, sources


if __name__ == "__main__":
    print(
        "| Sources | Step across | Step within | Flaws | Fall | `mix` | Ratio error |\n" + "| --- " * 7 + "|"
    )
    measured = [measure(case) for case in CASES]
    _, result, sources = measured[SHOWN[-1]]
    even = np.ones((*SHAPE, len(sources)))
    cost = seconds(lambda: ts.polish(result, sources), 5) / seconds(lambda: ts.mix(sources, even), 5)
    print(f"Polishing two sources takes {cost:.1f} times as long as mixing them.")
    if sys.argv[1:]:
        ts.write_image(sys.argv[1], np.vstack([measured[index][0] for index in SHOWN]), quality=72)
