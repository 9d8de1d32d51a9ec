"""How many levels a problem takes, and how much work each is."""

from dataclasses import dataclass
from math import isqrt, log, log2

import numpy as np

from texstudio.engines.mrf.model import decimated, neighbourhood
from texstudio.engines.mrf.settings import Mrf
from texstudio.engines.problem import Problem, Task

REVISIONS = 2  # the sweeps that "fast" adds over all free sites once a level is cold
_COARSEST_WIDTH = 1.5  # of a source, in neighbourhoods
_FEWEST_SITES = 16  # free ones, at the coarsest level
_PROBES_PER_SWEEP, _PROBE_LIMITS = 2**15, (6, 128)
# At the coarsest level, between, and at full size. Best matches alone drift to the flattest part of a source.
_COHERENCE = (3.0, 1.5, 1.15)
_HOLE_EFFORT = 16  # a hole's rim proposes nothing, so all that fits it must be found by probing


@dataclass(frozen=True)
class Level:
    number: int
    wide_enough: np.ndarray  # per source: whether it has the room here to hand its pixels on
    probes: int  # per visit, for "fast"
    coherence: float  # how much better a probe must match than a pixel that continues a neighbour
    visits: float  # expected
    visit_seconds: float  # expected, on one thread

    @property
    def seconds(self) -> float:
        return self.visits * self.visit_seconds


def plan(problem: Problem, settings: Mrf) -> list[Level]:
    """The levels, coarsest first. It reads each mask once, and no pixel."""
    free = problem.shape[0] * problem.shape[1] if problem.free is None else np.count_nonzero(problem.free)
    areas = [
        source.shape[0] * source.shape[1] if mask is None else int(np.count_nonzero(mask))
        for source, mask in zip(problem.sources, problem.usable, strict=True)
    ]
    tops = np.array(
        [
            _coarsest_level(min(area**0.5, *source.shape[:2]), int(free), settings.order)
            for source, area in zip(problem.sources, areas, strict=True)
        ]
    )
    top = int(tops.max())
    while top and not all(mask is None or decimated(mask, top).any() for mask in problem.usable):
        top -= 1
    neighbours, levels = len(neighbourhood(settings.order)), []
    for number in range(top, -1, -1):
        sites = max(free / 4**number, 1)
        effort = _PROBES_PER_SWEEP * (_HOLE_EFFORT if problem.task is Task.FILL else 1)
        probes = int(np.clip(effort / sites, *_PROBE_LIMITS)) if settings.sampler == "fast" else 0
        sweeps = _sweeps(neighbours, number == top) + (REVISIONS if probes else 0)
        pixels = _pixels_compared(problem, settings, areas) / 4**number
        terms = neighbours * problem.sources[0].shape[2]
        coherence = _COHERENCE[0 if number == top else 1 if number else 2]
        seconds = _visit_seconds(settings, terms, pixels, probes)
        levels.append(Level(number, tops >= number, probes, coherence, sites * sweeps, seconds))
    return levels


def _coarsest_level(width: float, free: int, order: int) -> int:
    """Of one source. If the smallest set it for all, the large shapes of the others would be lost."""
    shrink = min(width / (_COARSEST_WIDTH * (2 * isqrt(order) + 1)), (free / _FEWEST_SITES) ** 0.5)
    return int(log2(max(shrink, 1)))


def _sweeps(neighbours: int, coarsest: bool) -> float:
    """Visits per site until Eq. 9 reaches zero: it falls in even steps, or faster beside inherited sites."""
    return 1 + neighbours / 2 if coarsest else 1.3 * log(1 + neighbours / 4) + 0.7


def _pixels_compared(problem: Problem, settings: Mrf, areas: list[int]) -> float:
    """By an exact visit at full size, judged from a sample of the table."""
    rows, columns = problem.shape
    table = problem.table[:, :: 1 + rows // 32, :: 1 + columns // 32].astype(float)
    shares = table > 0 if settings.sampler == "icm" else table / np.maximum(table.sum(0), 1)
    return max(float(shares.mean((1, 2)) @ areas), min(areas))


def _visit_seconds(settings: Mrf, terms: int, pixels: float, probes: int) -> float:
    """Fitted to the times that benchmarks/mrf/samplers.py prints beside these estimates."""
    if settings.sampler in ("gibbs", "icm"):
        return 1e-9 * (10 * terms + pixels * (1.5 + 0.05 * terms))
    compared = 64 if settings.sampler == "metropolis" else 3 + probes / 2
    uncached = 1 + min(pixels / 2**17, 2)  # a large source's neighbourhoods come from slower memory
    return 1e-9 * (400 + terms + compared * (15 + 0.15 * terms) * uncached)
