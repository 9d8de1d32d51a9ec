"""Time six layers of 1K materials on 2048², lit, by the path that the window takes."""

import time
from dataclasses import replace
from statistics import median

import numpy as np

import texstudio as ts
from benchmarks.measure import peak_gigabytes, seconds
from texstudio.document import table
from texstudio.document.brush import Brush, Point
from texstudio.document.history import Step
from texstudio.document.paint import stacking
from texstudio.document.paint.display import take_snapshot
from texstudio.document.paint.document import PaintDocument
from texstudio.document.paint.mixture import Mixture
from texstudio.document.paint.presets import PRESETS
from texstudio.document.paint.strokes import PaintStroke
from texstudio.document.paint.views import LIT, View, Viewer
from texstudio.document.recipe import Recipe, real_sample

SHAPE = 2048, 2048
DAB = Brush(128, 0.3)


def at_1k(source):
    return replace(source, width=None, scale=round(100 * 1024 / source.shape[1]))


def six_layers():
    """Three lie among one another in soft bands, and two coats and a liquid lie on them, by rules."""
    mixture = Mixture(Recipe((at_1k(real_sample("cobbles")),)), table.blank(1, SHAPE), 4.0)
    rows, columns = np.indices(SHAPE, np.float32)
    layers = [
        ts.Layer(at_1k(real_sample(name)), np.uint8(255 * np.sin(along / 150).clip(0, 1)))
        for name, along in (("fine-sand", rows), ("grass", columns))
    ]
    for name in "Fallen Plaster", "Moss in the Joints":
        layer = PRESETS[name].layer(mixture)
        layers.append(replace(layer, source=at_1k(layer.source)))
    return PaintDocument(stacking.added(mixture, [*layers, PRESETS["Puddles"].layer(mixture)]))


def dab_seconds(painting, viewer, number):
    """Until it shows, and then until all that it bears on is exact."""
    times, rests, viewer.is_brushing = [], [], True
    for row, column in np.random.default_rng(number).integers(100, 1948, (9, 2)).tolist():
        start = time.perf_counter()
        erases = painting.layer(number).mask[row, column] > 127
        stroke = PaintStroke(painting, number, DAB, False, erases)
        stroke.extend([Point(row, column)])
        take_snapshot(painting, viewer)
        times.append(time.perf_counter() - start)
        stroke.close()
        rests.append(seconds(lambda: (viewer.settle(), take_snapshot(painting, viewer)), 1))
    viewer.is_brushing = False
    return median(times), median(rests)


def slider_seconds(painting, viewer, number, name, values):
    viewer.is_hurried, step, times = True, Step(name), []
    for value in values:
        start = time.perf_counter()
        painting.go_on(step, stacking.adjusted(painting.before(step), number, **{name: value}))
        take_snapshot(painting, viewer)
        times.append(time.perf_counter() - start)
    viewer.is_hurried = False
    viewer.settle()
    take_snapshot(painting, viewer)
    return median(times)


def main():
    painting, viewer = six_layers(), Viewer(View(LIT), may_be_rough=True)
    laying = seconds(painting.grow, 1)
    take_snapshot(painting, viewer)
    everything = seconds(lambda: take_snapshot(painting, Viewer(View(LIT))), 3)
    print(f"laying the sheets: {laying:.1f} s; composing and lighting it all: {everything:.2f} s")
    for number in range(1, 6):
        dab, rest = dab_seconds(painting, viewer, number)
        print(
            f"a dab of {painting.layer(number).source.name}: {dab * 1000:.0f} ms, 1/{everything / dab:.0f}; "
            f"settled in {rest * 1000:.0f} ms more"
        )
    sliders = [
        (3, "thickness"),
        (4, "amount"),
        (0, "saturation"),
        (0, "roughness"),
        (3, "dye"),
        (5, "amount"),
    ]
    for number, name in sliders:
        values = [(200, 150, each) if name == "dye" else each for each in range(20, 70, 10)]
        answer = slider_seconds(painting, viewer, number, name, values)
        print(f"{name} of {painting.layer(number).source.name}: first answer in {answer * 1000:.0f} ms")
    print(f"peak {peak_gigabytes():.2f} GB")


if __name__ == "__main__":
    main()
