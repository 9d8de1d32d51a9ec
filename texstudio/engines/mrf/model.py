"""The paper's definitions: lattices, neighbourhoods and the Parzen window."""

from math import isqrt

import numpy as np


def decimated(image: np.ndarray, level: int) -> np.ndarray:
    """Eq. 2 and 4, local decimation: a view of every 2^level-th pixel."""
    return image[:: 2**level, :: 2**level]


def neighbourhood(order: int) -> np.ndarray:
    """Eq. 3: the (down, right) offsets whose squared length is from 1 to `order`, in raster order."""
    span = range(-isqrt(order), isqrt(order) + 1)
    return np.array([(down, right) for down in span for right in span if 0 < down**2 + right**2 <= order])


def parzen_width(deviation: float, pixels: int, neighbours: int) -> float:
    """Eq. 7's h, with the bracket that the paper leaves open closed."""
    d = neighbours + 1
    return deviation * (4 / (pixels * (2 * d + 1))) ** (1 / (d + 4))
