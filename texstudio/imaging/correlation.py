"""How alike a picture is to itself when it is shifted, and the shifts at which it is most so."""

from itertools import product

import numpy as np
import scipy

from texstudio.core.boxes import Shape


def power_spectrum(planes: np.ndarray, reach: Shape) -> tuple[np.ndarray, list[int]]:
    """Of (n, rows, columns), summed, and the size to which they were padded so that no shift wraps."""
    sides = zip(planes.shape[1:], reach, strict=True)
    size = [scipy.fft.next_fast_len(side + lag, real=True) for side, lag in sides]
    return np.square(np.abs(scipy.fft.rfft2(planes, size))).sum(0), size


def products_from(power: np.ndarray, size: list[int], reach: Shape) -> np.ndarray:
    return scipy.fft.irfft2(power, size)[np.ix_(*(np.arange(-lag, lag + 1) for lag in reach))]


def lagged_products(plane: np.ndarray, reach: Shape) -> np.ndarray:
    """The sum of the products of all pairs (down, right) apart, at `[reach[0] + down, reach[1] + right]`."""
    return products_from(*power_spectrum(plane[None], reach), reach)


def summits(values: np.ndarray, allowed: np.ndarray, radius: int = 1) -> np.ndarray:
    """The rows and columns of the local maxima, from the highest down."""
    rows, columns = np.divmod(np.flatnonzero(allowed), values.shape[1])
    padded = np.pad(values, radius, "edge")
    for down, right in product(range(2 * radius + 1), repeat=2):
        is_highest = values[rows, columns] >= padded[rows + down, columns + right]
        rows, columns = rows[is_highest], columns[is_highest]
    return np.stack([rows, columns], 1)[np.argsort(-values[rows, columns], kind="stable")]
