"""How much a trial looks like the held-out part of its source. NaN marks pixels to ignore."""

import numpy as np
import scipy
from numpy.lib.stride_tricks import sliding_window_view

from texstudio.imaging.correlation import lagged_products

_PATCH = 20
_LAGS = (1, 2, 4, 8)
_TINY = 1e-6  # a variance that no eye sees
_CLEAR_PEAK = 0.5  # of the variance


def unlikeness(trial: np.ndarray, held_out: np.ndarray) -> float:
    """Zero for a perfect trial. Lost shapes raise the first part; noise and flatness raise the second."""
    return patch_mismatch(trial, held_out) + roughness_mismatch(trial, held_out) / 4


def patch_mismatch(trial: np.ndarray, held_out: np.ndarray) -> float:
    """The mean distance from a patch of the trial to its nearest held-out patch.

    Distances are relative to the patches' contrast, or else a flat trial would be near to everything.
    """
    shape = np.clip(np.array(held_out.shape) // 2, 1, _PATCH)
    made, real = _patches(trial, shape, 5), _patches(held_out, shape, 1)
    if not len(real):
        return 0.0
    energy = (made**2).sum(1)[:, None] + (real**2).sum(1) + _TINY
    return float((1 - (2 * made @ real.T + _TINY) / energy).min(1).mean())


def _patches(grey: np.ndarray, shape: np.ndarray, step: int) -> np.ndarray:
    patches = sliding_window_view(grey, tuple(shape))[::step, ::step].reshape(-1, shape.prod())
    patches = patches[np.isfinite(patches).all(1)]
    return patches - patches.mean(1, keepdims=True)


def roughness_mismatch(trial: np.ndarray, held_out: np.ndarray) -> float:
    """The mean absolute log ratio of the two variograms, along rows and along columns."""
    ratios = [
        _variogram(made, lag) / _variogram(real, lag)
        for made, real in ((trial, held_out), (trial.T, held_out.T))
        for lag in _LAGS
        if np.isfinite(real[lag:] - real[:-lag]).any()
    ]
    return float(np.abs(np.log(ratios)).mean()) if ratios else 0.0


def _variogram(grey: np.ndarray, lag: int) -> float:
    return float(np.nanmean((grey[lag:] - grey[:-lag]) ** 2)) + _TINY


def period(grey: np.ndarray) -> int:
    """How far the highest peak of the autocorrelation is from the centre, or 0 if there is no clear one."""
    centred = np.nan_to_num(grey - np.nanmean(grey)).astype(float)
    reach = min(grey.shape) // 3 + 1  # the outermost ring only shows whether those within it are peaks
    correlation = lagged_products(centred, (reach, reach))
    lags = np.abs(np.indices(correlation.shape) - reach).max(0)
    peaks = (correlation == scipy.ndimage.maximum_filter(correlation, 3)) & (lags > 1)
    peaks &= (correlation > _CLEAR_PEAK * correlation.max()) & (lags < reach)
    return int(lags[peaks][correlation[peaks].argmax()]) if peaks.any() else 0
