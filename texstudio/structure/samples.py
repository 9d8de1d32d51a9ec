"""Greys, and the positions at which they are sampled."""

from collections.abc import Sequence
from math import isqrt

import numpy as np
import scipy

from texstudio.core.errors import InputError
from texstudio.core.images import LUMA, check_image, check_white, colours_of, luma, rounded, visible, white
from texstudio.imaging.half_planes import Offset
from texstudio.structure.estimators import PAPER, USUAL_SAMPLES

MAX_SAMPLES = 32_768  # the sums are quadratic in this
MAX_GREY = 1e6  # float images may be brighter than white, but squared distances must not overflow


def greys_of(image: np.ndarray) -> np.ndarray:
    """Check an image and give its luma: float32 from 0 to 255, and NaN where fully transparent."""
    image = check_image(image, "image")
    check_white(image, "image")
    colours = colours_of(image)
    if not max(-float(colours.min()), float(colours.max())) * 255 / white(image.dtype) <= MAX_GREY:
        raise InputError("image holds NaN, infinite or huge values; scale it so that white is about 1.")
    greys = luma(image) / np.float32(white(image.dtype) / 255)
    if (seen := visible(image)) is not None:
        greys[~seen] = np.nan
    return greys


def planes_of(image: np.ndarray, colour: bool) -> np.ndarray:
    """(1 or 3, rows, columns): the greys, and with `colour` how far red and then blue lie above them."""
    greys = greys_of(image)
    if not colour:
        return greys[None]
    colours, brightness = colours_of(image), luma(image)
    step = np.float32(white(image.dtype) / 255)
    chroma = [colours[..., channel] if has_colour(image) else brightness for channel in (0, 2)]
    return np.stack([greys, *((each - brightness) / step + 0 * greys for each in chroma)], dtype=np.float32)


def has_colour(image: np.ndarray) -> bool:
    return colours_of(image).shape[2] == 3


def image_of(planes: np.ndarray, depth: np.dtype) -> np.ndarray:
    """An image that has these planes. Where they are NaN it is transparent."""
    channels, seen = list(np.nan_to_num(planes)), np.isfinite(planes[0])
    if len(planes) == 3:
        greys, red, blue = channels
        channels = [greys + red, greys - (LUMA[0] * red + LUMA[2] * blue) / LUMA[1], greys + blue]
    if not seen.all():
        channels.append(np.float32(255) * seen)
    image = rounded(np.dstack(channels) * np.float32(white(depth) / 255), depth)
    return image[..., 0] if len(channels) == 1 else image


def widest(planes: np.ndarray) -> np.ndarray:
    """The plane that varies most, for what reads only one."""
    return planes[0] if len(planes) == 1 else planes[np.nanvar(planes, (1, 2)).argmax()]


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


def blocks_of(positions: np.ndarray, columns: int, count: int) -> list[np.ndarray]:
    """Sorted flat positions, shared out evenly among a square grid of at most `count` blocks."""
    side = isqrt(min(count, len(positions)))
    bands = (band[np.argsort(band % columns, kind="stable")] for band in np.array_split(positions, side))
    return [block for band in bands for block in np.array_split(band, side)]


def places_of(positions: np.ndarray, columns: int) -> np.ndarray:
    """The (row, column) of each flat position, as the kernels take them."""
    return np.stack(np.divmod(positions, columns), 1).astype(np.float32)


def samples_at(greys: np.ndarray, positions: np.ndarray, parents: Sequence[Offset]) -> np.ndarray:
    """One row for each flat position: the pixel's grey, then its parents'. They must all fit."""
    steps = np.array([down * greys.shape[1] + right for down, right in ((0, 0), *parents)])
    return greys.ravel()[positions[:, None] + steps]
