"""Resampling with a given window and bandwidth."""

from collections.abc import Iterator

import numpy as np

from texstudio.core.problem import Problem
from texstudio.engines.resample.growth import ANY_SOURCE, EMPTY, Canvas, Search, grow
from texstudio.engines.resample.settings import Resample
from texstudio.engines.resample.sources import Source, comparable, laid_out
from texstudio.engines.resample.windows import fitted, window_of


def starting_canvas(problem: Problem, labels: np.ndarray) -> Canvas:
    """`labels` is the source of each pixel."""
    values = np.zeros((*problem.shape, problem.sources[0].shape[2]), np.float32)
    owners, wanted = np.full(problem.shape, EMPTY, np.int16), labels.astype(np.int16, order="C")
    if problem.free is not None:
        known = ~problem.free
        wanted[known] = EMPTY
        if problem.canvas is not None:
            values[known], owners[known] = comparable(problem.canvas[known]), ANY_SOURCE
            if problem.start is not None:
                placed = known & (problem.start["weight"][..., 0] > 0)
                owners[placed] = problem.start["source"][..., 0][placed]
    origins = np.full((*problem.shape, 3), -1, np.int32)
    return Canvas(values, owners, wanted, origins, (bool(problem.wrap[0]), bool(problem.wrap[1])))


def looks_all_round(problem: Problem) -> bool:
    """Whether known pixels can lie on any side of a free one, whatever the scan."""
    return any(problem.wrap) or (problem.free is not None and not problem.free.all())


def prepared(problem: Problem, index: int, settings: Resample, w: int, bandwidth: float) -> Source:
    image, usable = problem.sources[index], problem.usable[index]
    window = fitted(window_of(settings, w, looks_all_round(problem)), image.shape[:2], usable)
    return laid_out(image, usable, window, settings, bandwidth)


def resample(canvas: Canvas, source: Source, order: np.ndarray, seed: int) -> Iterator[int]:
    """Make the pixels of `order`, pausing often to tell how many are done."""
    search, done = Search.of(source, canvas.values.shape[2]), 0
    order = np.ascontiguousarray(order, np.int64)
    while done < len(order):
        done = grow(canvas, source, search, order, done, seed)
        yield done
