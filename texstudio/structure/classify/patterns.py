"""Histograms of local binary patterns, compared by χ².

A pixel is compared with a ring of greys around it. The plain pattern and the contrast are those of
Ojala, Pietikäinen and Mäenpää (2002); the completed pattern is that of Guo, Zhang and Zhang (2010).
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from texstudio.core.run import Run

RINGS = ((1, 8), (2, 16), (3, 24), (5, 24), (8, 24))  # radius, points
REACH = max(radius for radius, _ in RINGS)
MOST_POSITIONS = 65_536  # the histograms have settled by then, so a larger image is sampled
_CONTRAST_BINS = 24
_TIE = 1e-3  # in grey levels: interpolating a flat area must not flip its bits


@dataclass(frozen=True)
class Patterns:
    """The nearest neighbour among the examples of each class."""

    classes: Sequence[np.ndarray]  # for each, one row of `histograms` per example
    reach: int = REACH

    def scores(self, greys: np.ndarray, positions: np.ndarray, run: Run) -> list[float]:
        seen = histograms(greys, positions, run)
        return [-float(chi_square(examples, seen).min()) for examples in self.classes]


def histograms(greys: np.ndarray, positions: np.ndarray, run: Run) -> np.ndarray:
    """Every ring's histograms at these flat positions, end to end. Together they sum to 1."""
    centres = greys.ravel()[positions]

    def of_ring(ring: tuple[int, int]) -> np.ndarray:
        around = ring_greys(greys, positions, *ring)
        kinds = ring[1] + 2
        sizes = np.abs(around - centres)
        plain = uniform_pattern(around >= centres - _TIE)
        magnitude = uniform_pattern(sizes >= sizes.mean() - _TIE)
        completed = (plain * kinds + magnitude) * 2 + (centres >= centres.mean() - _TIE)
        codes = (plain, kinds), (completed, 2 * kinds**2), (contrast(around), _CONTRAST_BINS)
        return np.concatenate([np.bincount(code, minlength=bins) for code, bins in codes])

    counts = np.concatenate(run.map(of_ring, RINGS, "counting patterns"))
    return counts / counts.sum()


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


def chi_square(examples: np.ndarray, seen: np.ndarray) -> np.ndarray:
    """From 0 for equal histograms to 1 for ones that share no bin."""
    return ((examples - seen) ** 2 / np.maximum(examples + seen, 1e-30)).sum(axis=-1) / 2


def _neighbours(place: float) -> list[tuple[int, float]]:
    """The one or two whole numbers beside `place`, with their shares of it."""
    below, beyond = divmod(round(float(place), 6), 1)
    return [(int(below), 1 - beyond), (int(below) + 1, beyond)] if beyond else [(int(below), 1.0)]
