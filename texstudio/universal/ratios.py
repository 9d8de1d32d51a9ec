"""The check of a blend's ratios."""

from reprlib import repr as brief

import numpy as np
from numpy.typing import ArrayLike

from texstudio.core.errors import InputError


def check_ratios(ratios: ArrayLike | None, count: int) -> np.ndarray:
    """The ratios, with the largest at 1."""
    try:
        values = np.ones(count) if ratios is None else np.asarray(ratios, np.float64)
    except (TypeError, ValueError, OverflowError):
        values = np.zeros(0)
    if values.shape != (count,):
        raise InputError(
            f"ratios is {brief(ratios)}; give a list with one number per source, {count} in all."
        )
    if not (np.isfinite(values).all() and values.min() >= 0 and values.max() > 0):
        raise InputError(f"ratios is {brief(ratios)}; give numbers from 0 up, not all 0.")
    return np.asarray(values / values.max())
