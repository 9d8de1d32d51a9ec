"""Linear prediction at several scales: a stand-in for Eq. 2 that is quick enough to judge every pixel."""

from collections.abc import Sequence
from functools import cache
from math import e, log2, pi
from typing import NamedTuple

import numpy as np

from texstudio.imaging.planes import reduced
from texstudio.structure.offsets import Parents, half_plane_at, offsets_within, reach_of
from texstudio.structure.samples import samples_at

LEVELS = 3  # each half as large as the one before
BITS_PER_SQUARE = log2(e) / 2  # of a Gaussian's surprise, for each squared deviation

LEAST_VARIANCE = 0.25  # squared greys. Below it, rounding to whole greys would count as a flaw
_SAMPLES_PER_SLOPE = 4  # with fewer, the predictor would learn its samples by heart


class Predictor(NamedTuple):
    """A pixel is a weighted sum of its parents, give or take a Gaussian error."""

    parents: Parents
    slopes: np.ndarray
    intercept: float
    variance: float

    @staticmethod
    def of(samples: np.ndarray, parents: Parents) -> "Predictor":
        """`samples` are rows of a pixel's grey and its parents'. If they are few, the last parents go."""
        count = min(len(parents), len(samples) // _SAMPLES_PER_SLOPE)
        mean = samples[:, : count + 1].mean(0, np.float64)
        centred = samples[:, : count + 1] - mean
        products = centred.T @ centred
        ridge = np.eye(count) * len(samples) / 12  # as if the parents were rounded, so that none is exact
        slopes = np.linalg.solve(products[1:, 1:] + ridge, products[1:, 0])
        left = np.mean((centred[:, 0] - centred[:, 1:] @ slopes) ** 2)
        variance = left * (len(samples) + count) / (len(samples) - count)  # Akaike's, for new samples
        intercept = float(mean[0] - mean[1:] @ slopes)
        return Predictor(parents[:count], slopes, intercept, max(float(variance), LEAST_VARIANCE))

    @property
    def least_bits(self) -> float:
        """The surprise of a pixel that is just as predicted."""
        return log2(2 * pi * self.variance) / 2

    def errors(self, samples: np.ndarray) -> np.ndarray:
        """Of samples whose last axis is a pixel's grey and its parents'."""
        weights = np.zeros(samples.shape[-1], np.float32)
        weights[: 1 + len(self.slopes)] = 1, *-self.slopes
        errors = samples.reshape(-1, len(weights)) @ weights - np.float32(self.intercept)
        return errors.reshape(samples.shape[:-1])

    def squares(self, plane: np.ndarray) -> np.ndarray:
        """Each pixel's squared error over the variance. NaN where a parent is outside or transparent."""
        reach, errors = reach_of(self.parents), plane - np.float32(self.intercept)
        padded = np.pad(plane, reach, constant_values=np.nan)
        for (down, right), slope in zip(self.parents, self.slopes.astype(np.float32), strict=True):
            errors -= slope * padded[reach + down :, reach + right :][: len(plane), : plane.shape[1]]
        return errors**2 / np.float32(self.variance)


@cache
def nearest(count: int, angle: float) -> Parents:
    """The pixels that lie nearest in a half plane."""
    plane = half_plane_at(angle)
    return tuple(cell for cell in offsets_within(count) if cell in plane)[:count]


def pyramid(plane: np.ndarray) -> list[np.ndarray]:
    levels = [plane]
    while len(levels) < LEVELS:
        levels.append(reduced(levels[-1], 2))
    return levels


def enlarged(plane: np.ndarray, factor: int, shape: Sequence[int]) -> np.ndarray:
    """What `reduced` undoes, as far as it can."""
    return plane if factor == 1 else plane.repeat(factor, -2).repeat(factor, -1)[..., : shape[0], : shape[1]]


def samples_within(plane: np.ndarray, where: np.ndarray, parents: Parents, most: int) -> np.ndarray:
    """Rows of a pixel's grey and its parents', at up to `most` places of a mask at which they all fit."""
    reach, (rows, columns) = reach_of(parents), np.nonzero(where)
    if len(rows) > most:
        drawn = np.random.default_rng(0).choice(len(rows), most, replace=False)
        rows, columns = rows[drawn], columns[drawn]
    padded = np.pad(plane, reach, constant_values=np.nan)
    samples = samples_at(padded, (rows + reach) * padded.shape[1] + columns + reach, parents)
    return samples[np.isfinite(samples).all(1)]
