"""Soft mattes: feathering one, finding hair along its edge, and taking the old background out of that hair.

A matte says how much of each pixel is to change, from 0 to 1.
"""

from collections.abc import Callable
from numbers import Integral, Real

import numpy as np
from numpy.typing import ArrayLike

from texstudio.core.boxes import Box, bounds, grown, moved, tiles
from texstudio.core.errors import InputError
from texstudio.core.images import as_depth, as_float, check_image, check_mask, colours_of
from texstudio.core.run import OnProgress, Run, start_run
from texstudio.imaging import transforms
from texstudio.imaging.masks import grow_mask
from texstudio.restoration.matting.colours import subject_colours
from texstudio.restoration.matting.edges import refined

MOST_PIXELS = 250  # for a band, a feather or a blur
_ROUNDING = 1e-5  # by which a filtered matte may overshoot
_SIDE_PER_HAIR = 1500  # a photo is about this many hairs across
_TILE, _MARGIN = 256, 32  # in hairs


def refine_edge(
    image: np.ndarray,
    region: ArrayLike,
    band: int | ArrayLike = 12,
    *,
    seed: int = 0,
    threads: int | None = None,
    progress: OnProgress | None = None,
) -> np.ndarray:
    """Turn a rough mask of a background into a soft matte that follows the subject's edge, hair and fur.

    Parameters
    ----------
    image
        An image.
    region
        A rough mask or matte of the background.
    band
        Where to look: this many pixels to either side of the region's edge, or a mask. Elsewhere the matte is
        the region.
    seed, threads, progress
        As for all long work: see `help(texstudio)`. Nothing here is random, so `seed` has no effect.

    Returns
    -------
    ndarray
        (rows, columns) float32 from 0 to 1, for `replace`.

    Examples
    --------
    >>> photo = np.tile(np.uint8([0] * 15 + [100] + [200] * 16), (32, 1))
    >>> ts.refine_edge(photo, np.indices((32, 32))[1] > 12, 6)[16, 13:18].round(1).tolist()
    [0.0, 0.0, 0.5, 1.0, 1.0]
    """
    run = start_run(seed, threads, progress)
    image = check_image(image, "image")
    rough = check_matte(region, "region", image.shape[:2])
    unknown = band_round(rough > 0.5, band) if np.isscalar(band) else check_mask(band, "band", rough.shape)
    matte, scale = rough.astype(np.float32), _hair_width(image)

    def refine(crop: Box) -> np.ndarray:
        return 1 - refined(_colours(image[crop]), 1 - rough[crop].astype(np.float32), unknown[crop], scale)

    _by_tiles(refine, unknown, matte, scale, run, "Refining the edge")
    run.report(1, "Done")
    return matte


def feather(matte: np.ndarray, pixels: float) -> np.ndarray:
    """A float32 matte whose edges fade over about this many pixels to either side."""
    soft = matte.astype(np.float32)
    if check_pixels(pixels, "feather") and (box := bounds(soft)):
        box = grown(box, 2 * int(pixels) + 2, soft.shape)
        soft[box] = blurred(soft[box], pixels / 2).round(3).clip(0, 1)
    return soft


def blurred(planes: np.ndarray, sigma: float) -> np.ndarray:
    """By a Gaussian, for float32. A wide blur is made at a smaller size, for speed."""
    shape, factor = (planes.shape[0], planes.shape[1]), int(sigma / 3)
    if factor < 2:
        return transforms.blur(planes, sigma)
    small = transforms.resize(planes, (-(-shape[0] // factor), -(-shape[1] // factor)), "linear")
    return transforms.resize(transforms.blur(small, sigma / factor), shape, "linear")


def defringed(image: np.ndarray, matte: np.ndarray, run: Run) -> np.ndarray:
    """A copy in which each pixel that the matte only partly covers has the subject's colour alone."""

    def clean(crop: Box) -> np.ndarray:
        return as_depth(subject_colours(_colours(image[crop]), 1 - matte[crop]), image.dtype)

    cleaned = image.copy()
    _by_tiles(clean, (matte > 0) & (matte < 1), colours_of(cleaned), _hair_width(image), run, "Defringing")
    return cleaned


def check_matte(matte: object, name: str, shape: tuple[int, ...]) -> np.ndarray:
    """Floats from 0 to 1 as float32, and any other mask as booleans."""
    try:
        array = np.asarray(matte)
    except ValueError:  # ragged, as check_mask says
        return check_mask(matte, name, shape)
    if array.dtype.kind != "f" or array.ndim != 2:
        return check_mask(array, name, shape)
    check_mask(np.broadcast_to(False, array.shape), name, shape)
    if not (array.min() >= -_ROUNDING and array.max() <= 1 + _ROUNDING):
        raise InputError(f"{name} runs from {array.min():g} to {array.max():g}; give a matte from 0 to 1.")
    return array.clip(0, 1).astype(np.float32, copy=False)


def check_pixels(pixels: object, name: str) -> float:
    if not (isinstance(pixels, Real) and 0 <= float(pixels) <= MOST_PIXELS):
        raise InputError(f"{name} is {pixels!r}; give a number of pixels from 0 to {MOST_PIXELS}.")
    return float(pixels)


def band_round(region: np.ndarray, width: object) -> np.ndarray:
    """The pixels within `width` of a mask's edge."""
    if not isinstance(width, Integral):
        raise InputError(f"band is {width!r}; give a whole number of pixels, or a mask.")
    reach = int(check_pixels(width, "band"))
    return grow_mask(region, reach) & grow_mask(~region, reach)


def _by_tiles(
    work: Callable[[Box], np.ndarray], wanted: np.ndarray, out: np.ndarray, scale: int, run: Run, stage: str
) -> None:
    """Set the wanted pixels of `out`, from `work` on crops round them. An edge is a small part of a photo."""

    def do(tile: Box) -> None:
        if tight := bounds(wanted[tile]):
            tight = moved(tight, tile[0].start, tile[1].start)
            crop = grown(tight, _MARGIN * scale, wanted.shape)
            made = work(crop)[moved(tight, -crop[0].start, -crop[1].start)]
            out[tight][wanted[tight]] = made[wanted[tight]]

    side = max(_TILE, 3 * _MARGIN * scale)
    run.map(do, [tile for tile in tiles(wanted.shape, side, side) if wanted[tile].any()], stage)


def _hair_width(image: np.ndarray) -> int:
    return min(max(1, round(max(image.shape[:2]) / _SIDE_PER_HAIR)), 4)


def _colours(image: np.ndarray) -> np.ndarray:
    return np.nan_to_num(as_float(colours_of(image)), posinf=1, neginf=0)
