"""Eq. 2 for any number of parents: the density of a pixel's grey, given theirs.

A leaf of queries is scored at a time, against the leaves of samples that are near enough to matter.
"""

from dataclasses import dataclass
from math import log, log2, pi, sqrt

import numpy as np

from texstudio.core.kernel import inline, kernel
from texstudio.core.run import Run
from texstudio.structure.lanes import LANES
from texstudio.structure.leaves import sort_into_leaves
from texstudio.structure.simd import (
    FIRST_MOMENT,
    JOINT,
    NEAREST,
    PARENTS,
    REACH,
    SECOND_MOMENT,
    SHIFT,
    WEIGHT,
    add_kernels,
    box_matters,
)

_UNDERFLOW = 70.0  # halvings, beyond which the kernels are summed relative to the largest
_PAIRS_PER_TASK = 20_000_000
_LN2 = log(2)


def kernel_width_bits(bandwidth: float) -> float:
    """log2 of what Eq. 2 divides by, so that the pixel's kernel integrates to one."""
    return log2(bandwidth * sqrt(2 * pi))


@dataclass(frozen=True)
class Density:
    """Rows of a pixel's grey and its parents', as `sort_into_leaves` gives them."""

    samples: np.ndarray
    low: np.ndarray
    high: np.ndarray

    @staticmethod
    def of(samples: np.ndarray) -> "Density":
        return Density(*sort_into_leaves(samples))

    def log_likelihood(self, queries: np.ndarray, bandwidth: float, run: Run) -> float:
        """The mean of log2 p(pixel | parents) over rows like the samples'."""
        batches = np.array_split(queries, -(-len(queries) // 2**16))  # sorting more would delay Cancel
        total = 0.0
        for index, batch in enumerate(batches):
            part = run.part(index / len(batches), (index + 1) / len(batches))
            total -= len(batch) * self._surprise(Density.of(batch), bandwidth, part, "Scoring")[0]
        return total / len(queries)

    def entropy(self, bandwidth: float, run: Run) -> tuple[float, float, float]:
        """Eq. 3 in bits, each sample left out in turn; and its first two derivatives by ln(bandwidth)."""
        return self._surprise(self, bandwidth, run, "Measuring")

    def _surprise(
        self, queries: "Density", bandwidth: float, run: Run, stage: str
    ) -> tuple[float, float, float]:
        scale, leaves = 1 / (2 * _LN2 * bandwidth**2), queries.low.shape[1]
        step = max(_PAIRS_PER_TASK // (LANES * len(self.samples)), 1)

        def score(first: int) -> np.ndarray:
            asked = queries.samples, queries.low, queries.high
            last = min(first + step, leaves)
            return _score_leaves(
                self.samples, self.low, self.high, *asked, first, last, scale, queries is self
            )

        bits, slope, bend = np.sum(run.map(score, range(0, leaves, step), stage), axis=0) / len(
            queries.samples
        )
        return float(bits + kernel_width_bits(bandwidth)), float(slope + 1 / _LN2), float(bend)


@kernel
def _score_leaves(
    samples: np.ndarray,
    low: np.ndarray,
    high: np.ndarray,
    queries: np.ndarray,
    query_low: np.ndarray,
    query_high: np.ndarray,
    first: int,
    last: int,
    scale: float,
    leave_out: bool,
) -> np.ndarray:
    """The sum of log2(denominator / numerator) of Eq. 2 over these leaves, and its two derivatives."""
    width, leaves = low.shape
    totals, gaps = np.zeros(3), np.empty(leaves, np.float32)
    sums, lanes = np.empty((2 * JOINT, LANES), np.float32), np.empty((width, LANES), np.float32)
    own, ring = np.empty(LANES, np.float32), np.empty(leaves, np.int64)
    for leaf in range(first, last):
        for lane in range(LANES):
            row = min(leaf * LANES + lane, len(queries) - 1)
            own[lane] = row if leave_out else -1
            for column in range(width):
                lanes[column, lane] = queries[row, column]
        gaps[:] = 0
        for parent in range(1, width):
            least, most = query_low[parent, leaf], query_high[parent, leaf]
            for other in range(leaves):
                gap = max(low[parent, other] - most, least - high[parent, other], np.float32(0))
                gaps[other] += gap * gap * np.float32(scale)
        _sum_kernels(sums, lanes, own, samples, low, high, gaps, ring, np.float32(scale))
        for lane in range(min(LANES, len(queries) - leaf * LANES)):
            totals[0] += np.log2(np.float64(sums[PARENTS + WEIGHT, lane]) / sums[JOINT + WEIGHT, lane])
            for part, sign in ((PARENTS, 1), (JOINT, -1)):
                weight, shift = np.float64(sums[part + WEIGHT, lane]), np.float64(sums[part + SHIFT, lane])
                mean = sums[part + FIRST_MOMENT, lane] / weight
                variance = sums[part + SECOND_MOMENT, lane] / weight - mean * mean
                totals[0] -= sign * shift
                totals[1] += sign * 2 * (mean + shift)
                totals[2] += sign * 4 * (_LN2 * variance - mean - shift)
    return totals


@inline
def _sum_kernels(
    sums: np.ndarray,
    lanes: np.ndarray,
    own: np.ndarray,
    samples: np.ndarray,
    low: np.ndarray,
    high: np.ndarray,
    gaps: np.ndarray,
    ring: np.ndarray,
    scale: np.float32,
) -> None:
    """Fill `sums` from the leaves that matter. `gaps` bounds each leaf's halvings from below."""
    for row in range(2 * JOINT):
        for lane in range(LANES):
            sums[row, lane] = np.inf if row % JOINT == NEAREST else 0
    # Go outwards in rings, since each may hold a nearer sample and so rule out more leaves.
    inner, outer, worst = -1.0, REACH / 2, np.inf
    while inner < outer:
        for index in range(_list_ring(ring, gaps, inner, outer)):
            _add_leaf(sums, lanes, own, samples, low, high, ring[index], scale)
        worst = 0.0
        for lane in range(LANES):
            worst = max(worst, sums[JOINT + NEAREST, lane])
        inner, outer = outer, min(worst + REACH, 4 * outer)
    if worst > _UNDERFLOW:
        for part in (PARENTS, JOINT):
            for lane in range(LANES):
                sums[part + SHIFT, lane] = sums[part + NEAREST, lane]
                for row in (WEIGHT, FIRST_MOMENT, SECOND_MOMENT):
                    sums[part + row, lane] = 0
        for index in range(_list_ring(ring, gaps, -1.0, inner)):
            _add_leaf(sums, lanes, own, samples, low, high, ring[index], scale)


@inline
def _list_ring(ring: np.ndarray, gaps: np.ndarray, inner: float, outer: float) -> int:
    """Put the leaves with gaps between these into `ring`, and count them. A branch would be mispredicted."""
    count = 0
    for leaf in range(len(gaps)):
        ring[count] = leaf
        count += (np.float32(inner) < gaps[leaf]) & (gaps[leaf] <= np.float32(outer))
    return count


@inline
def _add_leaf(
    sums: np.ndarray,
    lanes: np.ndarray,
    own: np.ndarray,
    samples: np.ndarray,
    low: np.ndarray,
    high: np.ndarray,
    leaf: int,
    scale: np.float32,
) -> None:
    if box_matters(sums, lanes, low, high, leaf, scale):
        add_kernels(sums, lanes, own, samples, leaf * LANES, min((leaf + 1) * LANES, len(samples)), scale)
