"""How far apart a texture's repeats lie, and the scale that brings them within a map.

This reads the same correlation as `imaging.repeats`, for another answer. A map must show the nearest like
place, however soon the pattern then wanders, as in a weave or in scales. Pieces need a lattice that holds
across the whole source, which such textures lack, or have only at a multiple of that distance.
"""

import numpy as np

from texstudio.imaging.correlation import lagged_products, summits
from texstudio.imaging.half_planes import RASTER, Offset
from texstudio.structure.offsets import reach_of
from texstudio.structure.samples import widest

_LEAST_RISE = 0.15  # of the correlation at a repeat, over the lowest on the way to it
_RIVAL = 0.6  # a nearer repeat counts if it rises this share as much as the best
_ACROSS = 0.5  # the sine of the least angle between the two directions
ROOM = 0.7  # of the radius; the cells just beyond a repeat help to place it
_LONGEST_SIDE = 1024  # of the part that is examined


def autocorrelation(greys: np.ndarray, reach: tuple[int, int]) -> np.ndarray:
    """The correlation of visible pixels (down, right) apart, at `[reach[0] + down, reach[1] + right]`."""
    seen = np.isfinite(greys)
    products, pairs = (
        lagged_products(each.astype(np.float32), reach)
        for each in (np.where(seen, greys - np.nanmean(greys, dtype=float), 0), seen)
    )
    covariances = products / np.maximum(pairs, 1)
    return covariances / max(covariances[reach], 1e-6)


def repeats(greys: np.ndarray) -> list[Offset]:
    """The nearest step after which the texture repeats, and the nearest across that: none, one or two."""
    reach = greys.shape[0] // 3, greys.shape[1] // 3
    correlations = autocorrelation(greys, reach)
    peaks = summits(correlations, correlations > _LEAST_RISE, 2) - reach
    peaks = peaks[(np.abs(peaks) < reach).all(1)]
    peaks = peaks[np.lexsort([*peaks.T[::-1], (peaks**2).sum(1)])[:2000]]
    way = np.rint(reach + peaks[:, None] * np.linspace(0, 1, 48)[:, None]).astype(int)
    heights = correlations[way[..., 0], way[..., 1]]
    rises = heights[:, -1] - heights.min(1).clip(0)
    strong = peaks[rises >= max(_LEAST_RISE, _RIVAL * rises.max(initial=0))]
    steps = [(down, right) for down, right in strong.tolist() if (down, right) in RASTER]
    return steps[:1] + [step for step in steps if _sine(step, steps[0]) > _ACROSS][:1]


def period_of(greys: np.ndarray) -> int | None:
    """The radius of the smallest map that shows both repeats, or None if nothing repeats."""
    top, left = (max(side - _LONGEST_SIDE, 0) // 2 for side in greys.shape)
    middle = greys[top : top + _LONGEST_SIDE, left : left + _LONGEST_SIDE]
    return (reach_of(repeats(middle)) or None) if np.isfinite(middle).any() else None


def fitting_scale(period: float, radius: int) -> float:
    """The factor, at most 1, by which to shrink a texture so that its period lies well within the radius."""
    return min(1.0, ROOM * radius / period)


def tiled(planes: np.ndarray, shape: tuple[int, int], seed: int) -> np.ndarray:
    """The texture's middle, repeated from a random start by the two long steps that join it best."""
    greys = widest(planes)
    sides = np.array(greys.shape)
    reach = 2 * sides // 3
    correlations = autocorrelation(greys, (reach[0], reach[1]))
    lags = np.indices(correlations.shape) - reach[:, None, None]
    steps = np.eye(2)
    for along, across in (0, 1), (1, 0):
        is_long = (lags[along] > sides[along] // 3) & (np.abs(lags[across]) <= sides[across] // 8)
        if is_long.any():
            steps[along] = lags[:, is_long][:, correlations[is_long].argmax()]
    places = np.moveaxis(np.indices(shape), 0, 2) + np.random.default_rng(seed).integers(sides)
    places = places - np.rint((places - sides // 2) @ np.linalg.inv(steps)) @ steps
    rows, columns = np.moveaxis(places.clip(0, sides - 1).astype(int), 2, 0)
    return np.array([np.nan_to_num(each[rows, columns], nan=float(np.nanmean(each))) for each in planes])


def _sine(a: Offset, b: Offset) -> float:
    return float(abs(a[0] * b[1] - a[1] * b[0]) / (np.hypot(*a) * np.hypot(*b)))
