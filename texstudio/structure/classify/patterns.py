"""Histograms of local binary patterns, compared by χ².

A pixel is compared with a ring of greys around it. The plain pattern and the contrast are those of
Ojala, Pietikäinen and Mäenpää (2002); the completed pattern is that of Guo, Zhang and Zhang (2010).
"""

from dataclasses import dataclass
from itertools import chain
from typing import ClassVar

import numpy as np

from texstudio.core.run import Run

RINGS = ((1, 8), (2, 16), (3, 24), (5, 24), (8, 24))  # radius, points
_CONTRAST_BINS = 24
_BINS = [bins for _, points in RINGS for bins in (points + 2, 2 * (points + 2) ** 2, _CONTRAST_BINS)]
_WEIGHTS = np.tile([3, 1, 1], len(RINGS))  # plain, completed, contrast: the first minds the lighting least
_TIE = 1e-3  # in grey levels: interpolating a flat area must not flip its bits


@dataclass(frozen=True)
class Patterns:
    examples: np.ndarray  # one row of `histograms` for each
    reach: ClassVar[int] = max(radius for radius, _ in RINGS)
    most_positions: ClassVar[int] = 65_536  # the histograms have settled by then

    def scores(self, greys: np.ndarray, positions: np.ndarray, run: Run) -> np.ndarray:
        """The likeness to each example, from 0 to 1."""
        return 1 - distance(self.examples, histograms(greys, positions, run))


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


def distance(examples: np.ndarray, seen: np.ndarray) -> np.ndarray:
    """The weighted mean over the histograms of √χ²: 0 if they are equal, and 1 if they share no bin.

    The root keeps one histogram that differs a lot from outvoting many that agree.
    """
    terms = (examples - seen) ** 2 / np.maximum(examples + seen, 1e-30) / 2
    chi_squares = np.add.reduceat(terms, np.cumsum([0, *_BINS[:-1]]), axis=-1)
    return np.average(np.sqrt(chi_squares), axis=-1, weights=_WEIGHTS)


def _neighbours(place: float) -> list[tuple[int, float]]:
    """The one or two whole numbers beside `place`, with their shares of it."""
    below, beyond = divmod(round(float(place), 6), 1)
    return [(int(below), 1 - beyond), (int(below) + 1, beyond)] if beyond else [(int(below), 1.0)]
