"""Laying one picture partly over another."""

import numpy as np

from texstudio.core.images import has_alpha, rounded


def blend(under: np.ndarray, over: np.ndarray, share: np.ndarray | float) -> np.ndarray:
    """`share` of `over` and the rest of `under`, in the depth of `under`. A share of 0 or 1 is exact.

    Both are (rows, columns[, channels]) on one scale, and `share` is a number or (rows, columns).
    A clear pixel's colour counts for nothing.
    """
    low, high = (np.atleast_3d(each) for each in (under, over))
    share = np.broadcast_to(np.asarray(share, np.float32), low.shape[:2])
    mixed = np.where(
        share[..., None] >= 1, high if high.dtype == low.dtype else rounded(high, low.dtype), low
    )
    partial = (share > 0) & (share < 1)
    first, second = (each[partial].astype(np.float32) for each in (low, high))
    weights = share[partial][:, None].repeat(low.shape[2], axis=1)
    if has_alpha(low):
        seen = weights[:, -1:] * second[:, -1:]
        total = seen + (1 - weights[:, -1:]) * first[:, -1:]
        np.divide(seen, total, out=weights[:, :-1], where=total > 0)
    mixed[partial] = rounded(first + weights * (second - first), low.dtype)
    return mixed.reshape(under.shape)
