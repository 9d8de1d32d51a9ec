"""Mixtures that change little when their ratios do: the flicker that section 7.2 leaves open.

Each source is simulated over the whole canvas, and each stretch of the scan shows one of those renditions.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from texstudio.compiling.kernel import kernel
from texstudio.core.hashing import subseed
from texstudio.core.run import Run
from texstudio.universal.forest import Forest
from texstudio.universal.mixture import Canvas, Layout, draw_mixture

_SHORTEST_MEAN_STRETCH = 16  # pixels; shorter ones would only cost time to sort


class Renditions(NamedTuple):
    layouts: list[Layout]  # per source. No two share a phrase number
    bounds: np.ndarray  # of the stretches, along the scan
    clocks: np.ndarray  # (sources, stretches), exponentially distributed


def draw_layers(forest: Forest, spots: np.ndarray, canvas: Canvas, stretch: float, run: Run) -> Renditions:
    sources, pixels = len(forest.roots) - 1, len(canvas.scan)

    def alone(source: int) -> Layout:
        quotas = pixels * np.eye(sources, dtype=np.int64)[source]
        return draw_mixture(forest, spots, canvas, quotas, subseed(run.seed, "layer", source))[0]

    layouts = run.map(alone, range(sources), "Drawing phrases")
    for before, layout in pairwise(layouts):
        layout.phrases[:] += before.phrases.max() + 1

    random = np.random.default_rng(subseed(run.seed, "stretches"))
    count = int(pixels / max(stretch, _SHORTEST_MEAN_STRETCH)) + 1
    lengths = np.cumsum(random.uniform(0.5, 1.5, count))  # even lengths would show the scan's grid
    bounds = np.rint(np.append(0, lengths) / lengths[-1] * pixels).astype(np.int64)
    return Renditions(layouts, bounds, random.exponential(size=(sources, count)))


def cut_renditions(renditions: Renditions, canvas: Canvas, quotas: np.ndarray) -> Layout:
    """Give each source its quota from the stretches where it leads by most.

    A stretch is a race in which source i takes the time clockᵢ / Rᵢ, and so wins with probability Rᵢ.
    Moving a share d between any two sources then changes less than 2d of the winners. Cutting one sorted
    list at the cumulative ratios would change d for every source between the two.
    """
    present = np.flatnonzero(quotas)
    times = renditions.clocks[present] / quotas[present, None]
    starts, stops = renditions.bounds[:-1].copy(), renditions.bounds[1:]
    mixed = Layout(*(np.empty_like(each) for each in renditions.layouts[0]))
    for place, source in enumerate(present):
        rivals = times[place + 1 :].min(0, initial=np.inf)
        order = np.argsort(times[place] / rivals, kind="stable")
        _claim(renditions.layouts[source], order, starts, stops, quotas[source], canvas.scan, mixed)
    return mixed


@kernel
def _claim(
    rendition: Layout,
    order: np.ndarray,
    starts: np.ndarray,
    stops: np.ndarray,
    quota: int,
    scan: np.ndarray,
    mixed: Layout,
) -> None:
    """Copy what is left of each stretch in turn, up to `quota` pixels, and move its start on."""
    for stretch in order:
        count = min(quota, stops[stretch] - starts[stretch])
        for position in range(starts[stretch], starts[stretch] + count):
            pixel = scan[position]
            mixed.taken[pixel], mixed.phrases[pixel] = rendition.taken[pixel], rendition.phrases[pixel]
        starts[stretch] += count
        quota -= count
