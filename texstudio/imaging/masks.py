"""Growing and shrinking a mask or a soft matte."""

from math import isqrt
from numbers import Integral

import numpy as np
from numpy.typing import ArrayLike

from texstudio.core.boxes import grown, moved, tiles
from texstudio.core.errors import InputError
from texstudio.core.images import check_mask


def grow_mask(mask: ArrayLike, pixels: int) -> np.ndarray:
    """A new mask, grown by a round brush of this radius, or shrunk if that is negative.

    The image's border is no edge of the mask, so shrinking does not pull away from it.
    """
    mask = check_mask(mask, "mask")
    if not isinstance(pixels, Integral):
        raise InputError(f"pixels is {pixels!r}; give a whole number, negative to shrink.")
    if pixels < 0:
        return ~grow_mask(~mask, -pixels)
    wide = mask.copy()
    radius = min(int(pixels), sum(mask.shape))
    if radius == 0 or mask.size == 0:
        return wide
    side = max(512, 4 * radius)
    for tile in tiles(mask.shape, side, side):
        crop = grown(tile, radius, mask.shape)
        if not mask[tile].all() and mask[crop].any():
            wide[tile] = _grown_crop(mask[crop], radius)[moved(tile, -crop[0].start, -crop[1].start)]
    return wide


def grow_matte(matte: np.ndarray, pixels: int) -> np.ndarray:
    """As `grow_mask`, for a matte of any type. Its soft edge moves, and stays soft."""
    full = matte.max()
    if ((matte == 0) | (matte == full)).all():
        return grow_mask(matte > 0, pixels) * full
    extreme = np.maximum if pixels > 0 else np.minimum
    matte = matte.copy()
    for step in range(min(abs(pixels), sum(matte.shape))):  # crosses and squares by turns make an octagon
        before = matte.copy()
        for view, old in ((matte, before), (matte.T, before.T)):
            old = view.copy() if step % 2 else old
            extreme(view[1:], old[:-1], out=view[1:])
            extreme(view[:-1], old[1:], out=view[:-1])
    return matte


def _grown_crop(mask: np.ndarray, radius: int) -> np.ndarray:
    """A disc is a stack of rows, each wider than the last on the way to its middle."""
    wide, row, reached = np.zeros_like(mask), mask.copy(), 0
    for down in range(min(radius, len(mask) - 1), -1, -1):
        reach = min(isqrt(radius**2 + radius - down**2), mask.shape[1])
        while reached < reach:
            step = min(reached + 1, reach - reached)  # a longer shift would leave gaps at the borders
            before = row.copy()
            row[:, step:] |= before[:, :-step]
            row[:, :-step] |= before[:, step:]
            reached += step
        wide[down:] |= row[: len(row) - down]
        wide[: len(row) - down] |= row[down:]
    return wide
