"""Eq. 2 for any number of parents: the density of a pixel's grey, given theirs.

A leaf of queries is scored at a time, against the leaves of samples that are near enough to matter.
Each query has a lane that keeps its own sums, so the order of the additions is fixed.
"""

from math import log, log2, pi, sqrt
from typing import NamedTuple

import numpy as np

from texstudio.compiling.kernel import inline, kernel
from texstudio.compiling.vectors import FLOAT32, INT32, Code, Memory, Value, Variable, vector_code
from texstudio.core.run import Run
from texstudio.structure.leaves import LANES, sort_into_leaves

# The sums have these rows twice: for the parents alone, and then for the pixel with its parents.
WEIGHT, FIRST_MOMENT, SECOND_MOMENT, NEAREST, SHIFT = range(5)
PARENTS, JOINT = 0, 5

REACH = 7.0  # a leaf is left out if all its kernels are this many halvings below each query's largest
_UNDERFLOW = 70.0  # halvings, beyond which the kernels are summed relative to the largest
_PAIRS_PER_TASK = 20_000_000
_LN2 = log(2)


def kernel_width_bits(bandwidth: float) -> float:
    """log2 of what Eq. 2 divides by, so that the pixel's kernel integrates to one."""
    return log2(bandwidth * sqrt(2 * pi))


class Density(NamedTuple):
    """Rows of a pixel's grey and its parents', as `sort_into_leaves` gives them."""

    samples: np.ndarray
    places: np.ndarray  # of each in the picture, which only `entropy` needs
    low: np.ndarray
    high: np.ndarray

    @staticmethod
    def of(samples: np.ndarray, places: np.ndarray | None = None) -> "Density":
        rows, order, low, high = sort_into_leaves(samples)
        places = np.zeros((len(rows), 2), np.float32) if places is None else places[order]
        return Density(rows, places, low, high)

    def log_likelihood(self, queries: np.ndarray, bandwidth: float, run: Run) -> float:
        """The mean of log2 p(pixel | parents) over rows like the samples'."""
        batches = np.array_split(queries, -(-len(queries) // 2**16))  # sorting more would delay Cancel
        total = 0.0
        for index, batch in enumerate(batches):
            part = run.part(index / len(batches), (index + 1) / len(batches))
            total -= len(batch) * self._surprise(Density.of(batch), bandwidth, -1, part, "Scoring")[0]
        return total / len(queries)

    def entropy(self, bandwidth: float, margin: int, run: Run) -> tuple[float, float, float]:
        """Eq. 3 in bits, and its first two derivatives by ln(bandwidth).

        Each sample is left out in turn, and with it those within `margin` rows and columns of it.
        """
        return self._surprise(self, bandwidth, margin, run, "Measuring")

    def _surprise(
        self, queries: "Density", bandwidth: float, margin: int, run: Run, stage: str
    ) -> tuple[float, float, float]:
        scale, leaves = 1 / (2 * _LN2 * bandwidth**2), queries.low.shape[1]
        step = max(_PAIRS_PER_TASK // (LANES * len(self.samples)), 1)

        def score(first: int) -> np.ndarray:
            return _score_leaves(self, queries, first, min(first + step, leaves), scale, margin)

        bits, slope, bend = np.sum(run.map(score, range(0, leaves, step), stage), axis=0) / len(
            queries.samples
        )
        return float(bits + kernel_width_bits(bandwidth)), float(slope + 1 / _LN2), float(bend)


@kernel
def _score_leaves(
    known: Density, asked: Density, first: int, last: int, scale: float, margin: int
) -> np.ndarray:
    """The sum of log2(denominator / numerator) of Eq. 2 over these leaves, and its two derivatives.

    With a `margin` of -1, no sample is left out.
    """
    low, high, queries = known.low, known.high, asked.samples
    width, leaves = low.shape
    totals, gaps = np.zeros(3), np.empty(leaves, np.float32)
    sums, lanes = np.empty((2 * JOINT, LANES), np.float32), np.empty((width, LANES), np.float32)
    own, ring = np.empty((3, LANES), np.float32), np.empty(leaves, np.int64)
    own[2] = margin * abs(margin)
    for leaf in range(first, last):
        for lane in range(LANES):
            row = min(leaf * LANES + lane, len(queries) - 1)
            own[0, lane], own[1, lane] = asked.places[row, 0], asked.places[row, 1]
            for column in range(width):
                lanes[column, lane] = queries[row, column]
        gaps[:] = 0
        for parent in range(1, width):
            least, most = asked.low[parent, leaf], asked.high[parent, leaf]
            for other in range(leaves):
                gap = max(low[parent, other] - most, least - high[parent, other], np.float32(0))
                gaps[other] += gap * gap * np.float32(scale)
        _sum_kernels(sums, lanes, own, known.samples, known.places, low, high, gaps, ring, np.float32(scale))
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
    places: np.ndarray,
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
            _add_leaf(sums, lanes, own, samples, places, low, high, ring[index], scale)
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
            _add_leaf(sums, lanes, own, samples, places, low, high, ring[index], scale)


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
    places: np.ndarray,
    low: np.ndarray,
    high: np.ndarray,
    leaf: int,
    scale: np.float32,
) -> None:
    if _box_matters(sums, lanes, low, high, leaf, scale):
        stop = min((leaf + 1) * LANES, len(samples))
        _add_kernels(sums, lanes, own, samples, places, leaf * LANES, stop, scale)


@vector_code(bool, fuse=True)
def _box_matters(
    code: Code, sums: Memory, queries: Memory, low: Memory, high: Memory, leaf: Value, scale: Value
) -> Value:
    """Whether a sample in the box of this leaf could be within REACH of any lane's NEAREST."""
    width, leaves = low.shape

    def squared_gap(column: Value) -> Value:
        at, greys = column * leaves + leaf, queries.load(column * LANES, LANES)
        gap = greys - greys.at_least(low[at]).at_most(high[at])
        return gap * gap

    def in_reach(part: int, squared: Value) -> Value:
        # The factor allows for rounding, which exceeds REACH where the distances are huge.
        return (squared * scale * 0.99999 - sums.load((part + NEAREST) * LANES, LANES) < REACH).any()

    squared = Variable(code.floats(0, LANES))
    with code.loop(1, width) as parent:
        squared.value += squared_gap(parent)
    return in_reach(PARENTS, squared.value) | in_reach(JOINT, squared.value + squared_gap(code.value(0)))


@vector_code(fuse=True)
def _add_kernels(
    code: Code,
    sums: Memory,
    queries: Memory,
    own: Memory,
    samples: Memory,
    places: Memory,
    start: Value,
    stop: Value,
    scale: Value,
) -> None:
    """Add the kernels of `samples[start:stop]` to the `sums` (10, LANES) of the `queries` (width, LANES).

    A kernel is 2 ** -(u - SHIFT), where u is `scale` times the squared distance. NEAREST is the least u,
    and the moments are those of u - SHIFT. `own` holds each lane's row, column and squared margin, within
    which it leaves samples out.
    """
    width, scale = samples.shape[1], code.floats(scale, LANES)
    totals = [Variable(sums.load(row * LANES, LANES)) for row in range(2 * JOINT)]
    rows, columns, margins = (own.load(part * LANES, LANES) for part in range(3))
    pixels = queries.load(0, LANES)
    with code.loop(start, stop) as sample:
        row = sample * width
        down, right = rows - places[sample * 2], columns - places[sample * 2 + 1]
        is_near = (down * down).at_least(right * right) <= margins
        squared = Variable(code.floats(1e25, LANES).where(is_near, 0))
        with code.loop(1, width) as parent:
            step = queries.load(parent * LANES, LANES) - samples[row + parent]
            squared.value = step * step + squared.value
        step = pixels - samples[row]
        for part, distance in ((PARENTS, squared.value), (JOINT, step * step + squared.value)):
            weight, first, second, nearest, shift = totals[part : part + JOINT]
            u = distance.times_rounded(scale)
            nearest.value = u.at_most(nearest.value)
            u = (u - shift.value).at_most(100)
            term = _halvings(u)
            weight.value += term
            first.value += term * u
            second.value += term * u * u
    for index, total in enumerate(totals):
        sums.store(index * LANES, total.value)


def _halvings(u: Value) -> Value:
    """2 ** -u, to 1 part in 10,000, for u from 0 to 120."""
    rounder = 1.5 * 2**23  # adding it leaves the whole part in the lowest bits
    whole = u + rounder
    rest = u - (whole - rounder)
    power = ((rest * -0.05517162 + 0.24261112) * rest - 0.69326099) * rest + 0.99992807
    return (power.view(INT32) - (whole.view(INT32) << 23)).view(FLOAT32)
