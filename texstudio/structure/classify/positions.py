"""Where a classifier looks at an image."""

import numpy as np
import scipy

from texstudio.core.errors import InputError


def inner_positions(greys: np.ndarray, reach: int, most: int, seed: int, name: str) -> np.ndarray:
    """Flat indices of at most `most` pixels that have `reach` visible pixels on every side."""
    side = 2 * reach + 1
    positions = np.flatnonzero(scipy.ndimage.minimum_filter(~np.isnan(greys), side, mode="constant"))
    if not len(positions):
        raise InputError(
            f"{name} is {greys.shape[1]} × {greys.shape[0]} px; "
            f"give one with a visible area of at least {side} × {side} px."
        )
    if len(positions) > most:
        positions = np.sort(np.random.default_rng(seed).choice(positions, most, replace=False))
    return positions
