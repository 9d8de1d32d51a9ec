"""A slider step in Blend beside `mix`, and the shares that it gives: `python -m benchmarks.blend.sliders`."""

from itertools import cycle

import numpy as np

import texstudio as ts
from benchmarks.measure import seconds
from texstudio.document.blend.display import Frame
from texstudio.document.blend.document import BlendDocument, State, Stock
from texstudio.document.blend.ratios import Ratios
from texstudio.document.recipe import Recipe, sample_source

SHAPE = 1024, 1024
NAMES = "autumn-leaves", "gravel", "sand", "cliff", "ice"


def measure(count):
    recipe = Recipe(tuple(sample_source(name, 100) for name in NAMES[:count]), ts.Universal())
    even = Ratios((1 / count,) * count)
    blending, stops = BlendDocument(State(Stock(recipe, SHAPE), even)), even.travel(0)[1:-1]
    error = max(np.abs(np.subtract(blending.preview(each).shares, each.values)).max() for each in stops)
    moves, weights = cycle(stops), np.ones((*SHAPE, count), np.uint8)
    step = seconds(lambda: Frame(blending.preview(next(moves)), recipe), len(stops))  # ready for the screen
    mixing = seconds(lambda: ts.mix(recipe.materials, weights), 5)
    print(
        f"{count} sources: a polished step takes {1000 * step:.0f} ms, {step / mixing:.2f} × mix "
        f"(the target is 2). Shares are within {100 * error:.1f} points."
    )


if __name__ == "__main__":
    for count in (2, 3, 5):
        measure(count)
