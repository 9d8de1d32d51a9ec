"""Greys, and the positions at which they are sampled."""

from collections.abc import Sequence

import numpy as np
import scipy

from texstudio.core.errors import InputError
from texstudio.core.images import check_image, colours_of, luma, visible, white
from texstudio.imaging.half_planes import Offset
from texstudio.structure.estimators import PAPER, USUAL_SAMPLES

MAX_SAMPLES = 32_768  # the sums are quadratic in this
MAX_GREY = 1e6  # float images may be brighter than white, but squared distances must not overflow


def greys_of(image: np.ndarray) -> np.ndarray:
    """Check an image and give its luma: float32 from 0 to 255, and NaN where fully transparent."""
    image = check_image(image, "image")
    colours = colours_of(image)
    if not max(-float(colours.min()), float(colours.max())) * 255 / white(image.dtype) <= MAX_GREY:
        raise InputError("image holds NaN, infinite or huge values; scale it so that white is about 1.")
    greys = luma(image) / np.float32(white(image.dtype) / 255)
    if (seen := visible(image)) is not None:
        greys[~seen] = np.nan
    return greys


def least_bandwidth(greys: np.ndarray) -> float:
    """Half the spacing of the levels. Below it, ties make the likelihood grow without bound.

    A stretched scan's levels lie farthest apart where most pixels are, so the spacing is the one that
    nine pixels in ten stay within. It is capped, or a clipped white far from all else would set it.
    """
    seen = greys[np.isfinite(greys)]
    levels, counts = np.unique(seen[:: 1 + seen.size // 2**20], return_counts=True)
    if len(levels) < 2:
        return 0.5
    median = np.median(np.diff(levels))
    spacing = np.quantile(np.gradient(levels), 0.9, weights=counts, method="inverted_cdf")
    return max(float(np.clip(spacing, median, 4 * median)) / 2, 1e-3)


def shared_region(
    greys: np.ndarray,
    radius: int,
    within: np.ndarray | None = None,
    *,
    seed: int = 0,
    limit: int = USUAL_SAMPLES[PAPER],
) -> np.ndarray:
    """A mask of at most `limit` positions of `within`, all `radius` or more from borders and transparency.

    Every set of parents inside the radius has a sample at each of them, so their entropies compare.
    """
    rows, columns = greys.shape
    region = np.zeros(greys.shape, bool)
    region[radius : max(rows - radius, 0), radius : max(columns - radius, 0)] = True
    if (hidden := np.isnan(greys)).any():
        region &= ~scipy.ndimage.maximum_filter(hidden, 2 * radius + 1)
    if within is not None:
        region &= within
    if np.count_nonzero(region) < 2:
        raise InputError(
            f"The image is {columns} × {rows} px, and fewer than two positions to learn from lie {radius} px "
            "inside its borders; give a larger image or region, or a smaller radius."
        )
    return thinned(region, limit, seed)


def fitting_region(
    greys: np.ndarray, parents: Sequence[Offset], within: np.ndarray | None = None
) -> np.ndarray:
    """A mask of the positions of `within` at which the pixel and its parents are inside and visible."""
    seen = np.isfinite(greys)
    region = seen.copy() if within is None else seen & within
    rows, columns = greys.shape
    for down, right in parents:
        padded = np.pad(seen, ((abs(down),) * 2, (abs(right),) * 2))
        region &= padded[abs(down) + down :, abs(right) + right :][:rows, :columns]
    return region


def thinned(region: np.ndarray, limit: int, seed: int) -> np.ndarray:
    """The mask itself, or a seeded draw of `limit` of its positions if it has more."""
    if np.count_nonzero(region) <= limit:
        return region
    kept = np.zeros(region.shape, bool)
    kept.flat[np.random.default_rng(seed).choice(np.flatnonzero(region), limit, replace=False)] = True
    return kept


def samples_at(greys: np.ndarray, positions: np.ndarray, parents: Sequence[Offset]) -> np.ndarray:
    """One row for each flat position: the pixel's grey, then its parents'. They must all fit."""
    steps = np.array([down * greys.shape[1] + right for down, right in ((0, 0), *parents)])
    return greys.ravel()[positions[:, None] + steps]
