"""Resampling with a given window and bandwidth."""

from collections.abc import Iterator

import numpy as np

from texstudio.engines.problem import Problem, Task
from texstudio.engines.resample.canvas import Canvas
from texstudio.engines.resample.growth import Search, grow
from texstudio.engines.resample.settings import Resample
from texstudio.engines.resample.sources import Source, laid_out
from texstudio.engines.resample.windows import fitted, places_for, window_of


def looks_all_round(problem: Problem) -> bool:
    """Whether known pixels can lie on any side of a free one, whatever the scan."""
    return any(problem.wrap) or (problem.free is not None and not problem.free.all())


def prepared(problem: Problem, index: int, settings: Resample, w: int, bandwidth: float) -> Source:
    image, usable = problem.sources[index], problem.usable[index]
    window = fitted(window_of(settings, w, looks_all_round(problem)), image.shape[:2], usable)
    source = laid_out(image, usable, window, settings, bandwidth)
    if problem.task is Task.REROLL:
        # What was there fits best, and would come back. Half the places stay open, so that some match.
        old = problem.pinned_placements[..., 0][problem.redo]
        old = old[(old["source"] == index) & (old["weight"] > 0)]
        barred = np.unique(source.first + old["row"].astype(np.int64) * source.stride + old["column"])
        source.planes[barred[: places_for(window, image.shape[:2], usable) // 2]] = np.inf
    return source


def resample(canvas: Canvas, source: Source, order: np.ndarray, seed: int) -> Iterator[int]:
    """Make the pixels of `order`, pausing often to tell how many are done."""
    search, done = Search.of(source, canvas.values.shape[2]), 0
    order = np.ascontiguousarray(order, np.int64)
    while done < len(order):
        done = grow(canvas, source, search, order, done, seed)
        yield done
