"""How alike a picture is to itself when it is shifted."""

import numpy as np
import scipy


def lagged_products(plane: np.ndarray, reach: tuple[int, int]) -> np.ndarray:
    """The sum of the products of all pairs (down, right) apart, at `[reach[0] + down, reach[1] + right]`."""
    size = [
        scipy.fft.next_fast_len(side + lag, real=True) for side, lag in zip(plane.shape, reach, strict=True)
    ]
    lags = np.ix_(*(np.arange(-lag, lag + 1) for lag in reach))
    return scipy.fft.irfft2(np.abs(scipy.fft.rfft2(plane, size)) ** 2, size)[lags]
