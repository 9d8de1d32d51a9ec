"""Histograms of local binary patterns, and the nearest neighbour among them.

A pixel is compared with a ring of greys around it. The plain pattern and the contrast are those of
Ojala, Pietikäinen and Mäenpää (2002); the completed pattern is that of Guo, Zhang and Zhang (2010).
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain
from typing import ClassVar

import numpy as np

from texstudio.core.run import Run
from texstudio.structure.samples import blocks_of

RINGS = ((1, 8), (2, 16), (3, 24), (5, 24), (8, 24))  # radius, points
_CONTRAST_BINS = 24
_BINS = [bins for _, points in RINGS for bins in (points + 2, 2 * (points + 2) ** 2, _CONTRAST_BINS)]
_PARTS = 9  # of an example, whose differences show what may vary within a class
_RIDGE = 1e-3  # the share of that variance which every direction is taken to have
_MOST_DEVIATIONS = 2_000  # their decomposition is cubic
_TIE = 1e-3  # in grey levels: interpolating a flat area must not flip its bits


@dataclass(frozen=True)
class Patterns:
    """Hellinger's distance, shrunk along the directions in which parts of one example differ."""

    examples: np.ndarray  # the roots of each one's histograms
    directions: np.ndarray  # orthonormal rows
    examples_along: np.ndarray  # (examples, directions)
    discounts: np.ndarray  # for each direction, the share of a squared difference that does not count
    reach: ClassVar[int] = max(radius for radius, _ in RINGS)
    colour: ClassVar[bool] = False
    most_positions: ClassVar[int] = 65_536  # the histograms have settled by then

    @staticmethod
    def of(described: Sequence[np.ndarray]) -> "Patterns":
        """From what `describe` gives for each example."""
        deviations = np.concatenate([roots[1:] - roots[1:].mean(axis=0) for roots in described])
        deviations = deviations[:: -(-len(deviations) // _MOST_DEVIATIONS)]
        _, spreads, directions = np.linalg.svd(deviations, full_matrices=False)
        variances = spreads**2
        discounts = variances / (variances + _RIDGE * variances.sum() + 1e-12)
        examples = np.array([roots[0] for roots in described])
        return Patterns(examples, directions, examples @ directions.T, discounts)

    def check(self, count: int) -> None:
        """Raise `ValueError` unless these are the numbers of so many examples."""
        bins, kept = sum(_BINS), len(self.discounts)
        arrays = self.examples, self.directions, self.examples_along, self.discounts
        shapes = (count, bins), (kept, bins), (count, kept), (kept,)
        if tuple(each.shape for each in arrays) != shapes or not all(
            np.isfinite(each).all() for each in arrays
        ):
            raise ValueError("not valid patterns")

    def scores(self, planes: np.ndarray, positions: np.ndarray, run: Run) -> np.ndarray:
        """The likeness to each example: 1 for equal histograms, and never below 0."""
        seen = np.sqrt(histograms(planes[0], positions, run))
        along = self.examples_along - np.einsum("db,b", self.directions, seen)  # BLAS would start threads
        squares = ((self.examples - seen) ** 2).sum(axis=1) - (along**2 * self.discounts).sum(axis=1)
        return 1 - np.sqrt(squares.clip(0) / (2 * len(_BINS)))


def describe(greys: np.ndarray, positions: np.ndarray, run: Run) -> np.ndarray:
    """The roots of an example's histograms: a row for the whole, then one for each block of a grid."""
    parts = [positions, *blocks_of(positions, greys.shape[1], _PARTS)]
    steps = [run.part(index / len(parts), (index + 1) / len(parts)) for index in range(len(parts))]
    return np.sqrt([histograms(greys, part, step) for part, step in zip(parts, steps, strict=True)])


def histograms(greys: np.ndarray, positions: np.ndarray, run: Run) -> np.ndarray:
    """Every ring's histograms at these flat positions, end to end. Each sums to 1."""
    centres = greys.ravel()[positions]

    def codes_of(ring: tuple[int, int]) -> list[np.ndarray]:
        around = ring_greys(greys, positions, *ring)
        sizes = np.abs(around - centres)
        plain = uniform_pattern(around >= centres - _TIE)
        magnitude = uniform_pattern(sizes >= sizes.mean() - _TIE)
        completed = (plain * (len(around) + 2) + magnitude) * 2 + (centres >= centres.mean() - _TIE)
        return [plain, completed, contrast(around)]

    codes = chain.from_iterable(run.map(codes_of, RINGS, "Counting patterns"))
    counts = [np.bincount(code, minlength=bins) for code, bins in zip(codes, _BINS, strict=True)]
    return np.concatenate(counts) / len(positions)


def ring_greys(greys: np.ndarray, positions: np.ndarray, radius: int, points: int) -> np.ndarray:
    """(points, positions): the greys on a circle around each position, interpolated bilinearly."""
    flat, width = greys.ravel(), greys.shape[1]
    around = np.zeros((points, len(positions)), np.float32)
    for row, angle in zip(around, np.arange(points) * 2 * np.pi / points, strict=True):
        for down, row_share in _neighbours(radius * np.sin(angle)):
            for right, column_share in _neighbours(radius * np.cos(angle)):
                row += row_share * column_share * flat.take(positions + (down * width + right))
    return around


def uniform_pattern(bits: np.ndarray) -> np.ndarray:
    """The number of ones in a ring whose ones lie together. All other rings share one further code."""
    changes = (bits != np.roll(bits, 1, axis=0)).sum(axis=0, dtype=np.uint8)
    return np.where(changes <= 2, bits.sum(axis=0, dtype=np.uint8), len(bits) + 1).astype(np.intp)


def contrast(around: np.ndarray) -> np.ndarray:
    """The ring's standard deviation, in bins of equal ratio from 0 to 127 grey levels."""
    octaves = np.log2(1 + around.std(axis=0))
    return np.minimum(octaves * _CONTRAST_BINS / 7, _CONTRAST_BINS - 1).astype(np.intp)


def _neighbours(place: float) -> list[tuple[int, float]]:
    """The one or two whole numbers beside `place`, with their shares of it."""
    below, beyond = divmod(round(float(place), 6), 1)
    return [(int(below), 1 - beyond), (int(below) + 1, beyond)] if beyond else [(int(below), 1.0)]
